#include <algorithm>
#include <array>
#include <new>

#include <fmt/format.h>

#include "checker/cli/command.hpp"
#include "checker/cli/input_files.hpp"
#include "checker/cli/node_flags.hpp"
#include "checker/replay/replay.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/output_files.hpp"
#include "checker/report/terminal.hpp"
#include "traces/dot/dot.hpp"
#include "traces/html/chained/drawing.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/itf/itf.hpp"
#include "traces/nodes/cluster_log.hpp"
#include "traces/story/narration.hpp"
#include "traces/story/summary.hpp"
#include "traces/trace_format.hpp"

namespace beegees::cli {
namespace {

struct ExportFormat {
  std::string_view name;
  /// The end of an output file's name that stands for this format, if any does.
  std::string_view suffix;
  std::string (*write)(const Replay&);
  /// If it tells the story, the states that it shows.
  std::optional<StatesWanted> states{};
};

constexpr auto export_formats = std::to_array<ExportFormat>({
    {"text", ".txt", [](const Replay& run) { return narrate(run.trace); },
     StatesWanted::around_restarts},
    {"scenario", "", [](const Replay& run) { return scenario_text(run.model, run.trace); }},
    {"trace", "", [](const Replay& run) { return write_trace(run.trace); }},
    {"html", ".html", [](const Replay& run) { return write_html(run.trace); }, StatesWanted::all},
    {"itf", ".itf.json", [](const Replay& run) { return write_itf(run.trace); }},
    {"itf-1", "", [](const Replay& run) { return write_itf(run.trace, itf::Layout::first); }},
    {"itf-3", "", [](const Replay& run) { return write_itf(run.trace, itf::Layout::third); }},
    {"dot", ".dot", [](const Replay& run) { return write_dot(run.trace); }},
});

struct ExportCommand : Command {
  static constexpr auto name = "export";
  static constexpr auto summary = "Write a trace, a scenario or a Twins scenario in another form";
  static constexpr auto examples =
      "  beegees export fork.json --to html -o fork.html\n"
      "  beegees export fork.json --to scenario -o regression.json\n"
      "  beegees export fork.json --to dot | dot -Tsvg -o fork.svg\n"
      "  beegees export twins.json --protocol jolteon --scenario 7 --to text\n";

  std::string file;
  std::string format_name;
  std::optional<std::string> output;
  bool force = false;
  ReplayOptions options;

  void declare(Flags& flags) override {
    std::vector<std::string_view> names(export_formats.size());
    std::ranges::transform(export_formats, names.begin(), &ExportFormat::name);
    flags.operand("FILE", "A trace, a scenario or a Twins file", file);
    flags.choice("--to", names, "The form (default: by the name of OUT, or text without one)",
                 format_name);
    flags.text("-o,--output", "OUT", "Where to write (default: standard output)", output);
    flags.toggle("--force", "Let OUT replace a trace, a scenario or a Twins file", force);
    declare_replay_flags(flags, options);
  }

  const ExportFormat& chosen_format() const {
    if (format_name.empty() && !output) return export_formats.front();
    const auto* format = std::ranges::find_if(export_formats, [&](const ExportFormat& known) {
      if (!format_name.empty()) return known.name == format_name;
      return !known.suffix.empty() && output->ends_with(known.suffix);
    });
    if (format != export_formats.end()) return *format;
    throw InputError(
        fmt::format("the name {} does not say what to write: add --to", in_quotes(*output)));
  }

  static std::string written(const ExportFormat& format, nodes::Trace trace) {
    if (format.name == "text") return narrate(trace);
    if (format.name == "trace") return trace.file_text();
    if (format.name == "html") return write_html(trace, drawing_of(trace));
    throw InputError(fmt::format(
        "the trace of a node can be written as text, trace or html, and not as {}", format.name));
  }

  void put_out(const std::string& content) const {
    if (!output) return print(content);
    if (!force && holds_a_run(*output) && read_file(*output) != content)
      throw InputError(
          fmt::format("{} holds a run already; --force replaces it", in_quotes(*output)));
    write_file(*output, content);
  }

  ExitCode run(const Invocation& /*invocation*/) override try {
    if (output == "-") output.reset();
    const ExportFormat& format = chosen_format();
    if (output) require_writable(*output);

    const json::Document document(file);
    if (nodes::ClusterLog::is_log(document.root()))
      throw InputError(file + " is the log of a cluster, which only replay takes");
    if (nodes::is_node_trace(document.root())) {
      put_out(written(format, replay_node_trace(document.root(), options)));
      return ExitCode::success;
    }
    require_no_node(document.root(), options);
    Replay replayed = replay(document, options);
    if (format.states) explain(replayed.model, replayed.trace, *format.states);
    put_out(format.write(replayed));
    if (replayed.trace.is_as_recorded) print_warning(correction_in_words(replayed.trace.heading));
    if (!replayed.trace.stopped.empty()) {
      print_warning("the run stops before its end: " + replayed.trace.stopped);
    }
    return ExitCode::success;
  } catch (const std::bad_alloc&) {
    print_error(out_of_memory_for(file));
    return ExitCode::inconclusive;
  }
};

BEEGEES_COMMAND(ExportCommand);

}  // namespace
}  // namespace beegees::cli
