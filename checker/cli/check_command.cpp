#include <algorithm>
#include <sstream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/check/check.hpp"
#include "checker/cli/command.hpp"
#include "checker/cli/shared_flags.hpp"
#include "checker/report/chained/basis_report.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/terminal.hpp"
#include "checker/support/machine.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/names.hpp"
#include "traces/wording.hpp"

namespace beegees::cli {
namespace {

std::string progress_in_words(const search::Progress& progress) {
  const double rate = static_cast<double>(progress.expanded) / progress.seconds;
  std::string text = fmt::format("view {}", progress.level);
  if (progress.lower_bound) text += fmt::format(" of the first {}", *progress.lower_bound);
  text += fmt::format(": {:.0f}%, {}, {:.0f} expanded a second, {}, {:.0f} s",
                      progress.fraction * 100, count_in_words(progress.states, "state"), rate,
                      size_in_words(progress.memory_bytes), progress.seconds);
  if (progress.time_left)
    text += fmt::format(", {} left", rough_time_in_words(*progress.time_left));
  return text;
}

std::vector<std::string> work_in_words(const CheckResult& result) {
  std::vector<std::string> lines{fmt::format(
      "{} and {} in {:.2f} s, with {} of memory", count_in_words(result.states, "state"),
      count_in_words(result.transitions, "transition"), result.seconds,
      size_in_words(result.peak_memory_bytes))};
  if (result.statistics.resumed_at) {
    lines.push_back(
        fmt::format("Resumed from a checkpoint in view {}", *result.statistics.resumed_at));
  }
  if (result.statistics.spilled) lines.emplace_back("States outgrew memory and spilled to disk");
  if (result.statistics.states_per_rank.size() > 1) {
    lines.push_back(fmt::format("{} ranks exchanged {}; the memory figure is the first one's",
                                result.statistics.states_per_rank.size(),
                                size_in_words(result.statistics.bytes_exchanged)));
  }
  return lines;
}

struct Check : Command {
  static constexpr auto name = "check";
  static constexpr auto summary = "Explore every run within the bounds";
  static constexpr auto examples =
      "  beegees check\n"
      "  beegees check --protocol beegees-paper --property unique-qc\n"
      "  beegees check --leaders round-robin --gst 1 --views unbounded\n"
      "  beegees check --views 7 --max-memory 8G --checkpoint seven-views\n"
      "  mpirun -n 4 beegees check --views 5\n";

  ModelFlags model_flags;
  BoundsFlags bounds_flags;
  TimingFlags timing_flags{.default_delay_share = 1};
  OutputFlags output;
  CheckOptions options;
  std::string engine = "views";
  std::optional<std::uint64_t> long_runs;
  bool is_strict = false;
  bool no_reduce = false;
  std::vector<std::string> disabled_reductions;
  std::optional<std::string> graph_file;
  std::ostringstream graph;
  std::optional<Seconds> checkpoint_interval;

  void declare(Flags& flags) override {
    model_flags.declare(flags);
    bounds_flags.declare(flags);
    flags.choice("--engine", {"views", "messages"},
                 "A view or a message at a time (default: views)", engine);
    flags.toggle("--no-reduce", "Turn every reduction of the views engine off", no_reduce);
    flags.repeated("--disable-reduction", "NAME", "Turn one reduction off; repeatable",
                   disabled_reductions);
    flags.number("--long-runs", "N",
                 fmt::format("Random runs beyond the bound on views (default: {} for 4 replicas)",
                             usual_long_runs({})),
                 long_runs, 0, most_long_runs);
    flags.toggle("--strict", "Exit with 1 if one of those violates a property", is_strict);
    timing_flags.declare(flags);
    declare_threads(flags, options.limits);
    flags.seconds("--max-time", "Stop after this long (default: no limit)",
                  options.limits.max_time);
    flags.size("--max-memory",
               "Spill to disk to stay below this (default: 80% of what is available)",
               options.limits.max_memory);
    flags.text("--spill-dir", "DIR",
               "Where to spill (default: the checkpoint, $TMPDIR or /var/tmp)",
               options.spill_folder);
    flags.text("--checkpoint", "DIR", "Save the search here, and resume it from here",
               options.checkpoint);
    flags.seconds("--checkpoint-interval", "How often to save within a view (default: 300)",
                  checkpoint_interval);
    flags.toggle("--trust-checkpoint", "Resume one that does not say what its rules did",
                 options.trust_checkpoint);
    flags.text("--graph", "FILE", "Write the state graph in DOT", graph_file);
    output.declare(flags);
  }

  Reductions chosen_reductions() const {
    Reductions reductions = no_reduce ? Reductions::none() : Reductions{};
    std::vector<std::string_view> names(all_reductions.size());
    std::ranges::transform(all_reductions, names.begin(), &ReductionInfo::name);
    for (const std::string& reduction : disabled_reductions) {
      reductions.*all_reductions[find_name("reduction", reduction, names)].flag = false;
    }
    return reductions;
  }

  void prepare(Model& model, Bounds& bounds) {
    if (!options.checkpoint && (checkpoint_interval || options.trust_checkpoint)) {
      throw InputError("--checkpoint-interval and --trust-checkpoint need --checkpoint");
    }
    if (options.checkpoint == "") throw InputError("--checkpoint needs the name of a folder");
    options.reductions = chosen_reductions();
    bounds = bounds_flags.bounds();
    options.long_runs = long_runs.value_or(usual_long_runs(bounds));
    if (is_strict && options.long_runs == 0) throw InputError("--strict needs --long-runs above 0");
    options.timing = timing_flags.timing();
    model = output.model_for(model_flags);
    options.engine = engine == "views" ? Engine::views : Engine::messages;
    options.graph = graph_file ? &graph : nullptr;
    options.checkpoint_interval = checkpoint_interval.value_or(options.checkpoint_interval);
    options.expected_violation = output.expected_violation;
    options.limits.interrupt = &catch_interrupts();
    if (search::has_other_ranks()) audit_properties_ahead(model, bounds, options);
  }

  CheckResult search_with(search::Cluster& cluster, const Model& model, const Bounds& bounds) {
    std::vector<OutputFile> files = output.files();
    files.push_back({"--graph", graph_file});
    cluster.jointly<InputError>([&] {
      if (cluster.rank() == 0) require_usable(files);
    });
    options.cluster = &cluster;

    ProgressLine line;
    options.on_progress = [&](const search::Progress& progress) {
      if (cluster.rank() == 0 && line.is_due()) line.show(progress_in_words(progress));
    };
    options.on_warning = [&](std::string_view warning) {
      line.clear();
      if (cluster.rank() == 0) print_warning(warning);
    };
    return check(model, bounds, options);
  }

  SearchReport report_of(const CheckResult& result, const Model& model,
                         const Bounds& bounds) const {
    const Basis basis = basis_of(result, model, output);
    const auto add_json = [&, basis](nlohmann::ordered_json& json) {
      json.update({{"engine", engine},
                   {"closed", result.closed},
                   {"transitions", result.transitions},
                   {"states_per_view", result.states_per_view},
                   {"states_per_rank", result.statistics.states_per_rank},
                   {"bytes_exchanged", result.statistics.bytes_exchanged},
                   {"peak_memory_bytes", result.peak_memory_bytes},
                   {"spilled", result.statistics.spilled},
                   {"resumed", result.statistics.resumed_at.has_value()}});
      json.update(basis.json);
    };
    std::vector<std::string> lines = work_in_words(result);
    std::ranges::copy(basis.lines, std::back_inserter(lines));
    SearchReport report{result.results, bounds_in_words(bounds), lines,   result.states,
                        result.seconds, result.cut_short,        add_json};
    if (is_strict && report.cut_short.empty()) report.cut_short = result.long_runs.cut_short;
    note_need_for_synchronizer(report, model, bounds.replicas);
    return report;
  }

  ExitCode run(const Invocation& invocation) override {
    Model model;
    Bounds bounds;
    // An error waits until the ranks have joined, so that only one tells it.
    std::future<void> prepared = std::async(std::launch::deferred, [&] { prepare(model, bounds); });
    prepared.wait();
    const std::unique_ptr<search::Cluster> cluster = search::join_cluster();
    const bool speaks = cluster->rank() == 0;

    CheckResult result;
    try {
      cluster->jointly<InputError>([&] { prepared.get(); });
      result = search_with(*cluster, model, bounds);
    } catch (const InputError& error) {
      // Every rank has thrown it, so they can part in good order.
      if (speaks) print_error(error.what());
      return speaks ? ExitCode::bad_input : ExitCode::success;
    }
    if (!speaks) return ExitCode::success;

    ExitCode code{};
    write_then_print(
        [&] {
          if (!graph.view().empty()) write_file(*graph_file, graph.view());
        },
        [&] {
          code = publish(report_of(result, model, bounds), subject_of(model), invocation,
                         {model_flags.properties, output.expected_violation, is_strict}, output);
        });
    return code;
  }
};

BEEGEES_COMMAND(Check);

}  // namespace
}  // namespace beegees::cli
