#include <algorithm>

#include <fmt/format.h>

#include "checker/cli/command.hpp"
#include "checker/cli/protocols.hpp"
#include "checker/cli/shared_flags.hpp"
#include "checker/report/chained/cdf.hpp"
#include "checker/report/chained/comparison_table.hpp"
#include "checker/report/chained/simulation_report.hpp"
#include "checker/report/output_files.hpp"
#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"

namespace beegees::cli {
namespace {

struct CompareCommand : Command {
  static constexpr auto name = "compare";
  static constexpr auto summary = "Put the protocols side by side, from real runs";
  static constexpr auto examples =
      "  beegees compare\n"
      "  beegees compare --protocol beegees --protocol hotstuff --svg latency.svg\n";

  std::vector<std::string> named;
  comparison::Options options;
  std::optional<std::string> trace_dir;
  std::optional<std::string> csv;
  std::optional<std::string> svg;
  bool as_json = false;

  void declare(Flags& flags) override {
    flags.repeated("--protocol", "NAME", "Repeatable (default: all of them)", named);
    flags.number("--views", "V",
                 fmt::format("The last view of the search (default: {})", options.views),
                 options.views, 1, 1000);
    flags.number("--runs", "N", fmt::format("Random runs after it (default: {})", options.runs),
                 options.runs, 1);
    flags.number("--samples", "N",
                 fmt::format("Requests per simulation (default: {})", options.samples),
                 options.samples, 1, timed::max_samples);
    flags.number("--seed", "N", "For the fuzzer and the simulator (default: 1)", options.seed);
    declare_threads(flags, options.limits);
    flags.text("--trace-dir", "DIR", "Where the traces go (default: beegees-comparison)",
               trace_dir);
    flags.text("--csv", "FILE", "Write the latencies' CDFs as a table", csv);
    flags.text("--svg", "FILE", "Write the latencies' CDFs as a plot", svg);
    flags.toggle("--json", "Print JSON", as_json);
  }

  ExitCode run(const Invocation& /*invocation*/) override {
    const std::vector<NamedProtocol> protocols = chosen_protocols();
    require_usable(std::array{OutputFile{"--csv", csv}, OutputFile{"--svg", svg}});
    const std::filesystem::path folder = make_trace_folder();

    const std::vector<comparison::Row> rows = examine_all(protocols);
    const std::vector<comparison::SavedTrace> traces = save_traces(rows, folder);
    if (!rows.empty() || as_json) {
      print(
          (as_json ? comparison::table_as_json : comparison::table_as_text)(rows, traces, options));
    }
    if (rows.size() < protocols.size()) {
      print_warning(fmt::format("stopped before {} was done", protocols[rows.size()].name));
      return ExitCode::inconclusive;
    }
    write_curves(rows);
    return ExitCode::success;
  }

  std::vector<NamedProtocol> chosen_protocols() const {
    std::vector<NamedProtocol> protocols;
    for (const std::string& typed : named) {
      const NamedProtocol protocol = protocol_named(typed);
      if (std::ranges::count(protocols, protocol.name, &NamedProtocol::name) == 0)
        protocols.push_back(protocol);
    }
    return protocols.empty() ? all_protocols() : protocols;
  }

  std::filesystem::path make_trace_folder() const {
    std::filesystem::path folder = trace_dir.value_or("beegees-comparison");
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) {
      throw InputError(fmt::format("cannot make the folder {}: {}", in_quotes(folder.string()),
                                   error.message()));
    }
    require_writable(folder / "trace.json");
    return folder;
  }

  /// Stops at the first protocol whose examination is cut short, and leaves it out.
  std::vector<comparison::Row> examine_all(const std::vector<NamedProtocol>& protocols) const {
    ProgressLine progress;
    comparison::Options watched = options;
    watched.limits.interrupt = &catch_interrupts();
    watched.on_progress = [&](std::string_view work) {
      if (progress.is_due()) progress.show(work);
    };
    std::vector<comparison::Row> rows;
    for (const auto& [protocol, chained, node] : protocols) {
      comparison::Row row = node != nullptr ? examine(*node, watched) : examine(protocol, watched);
      if (row.cut_short) break;
      rows.push_back(std::move(row));
    }
    return rows;
  }

  void write_curves(const std::vector<comparison::Row>& rows) const {
    std::vector<timed::Curve> curves;
    curves.reserve(rows.size());
    for (const comparison::Row& row : rows) curves.push_back({row.protocol, &row.large});
    if (csv) write_file(*csv, cdf_as_csv(curves));
    if (svg) {
      write_file(*svg, cdf_as_svg(curves, timed::cluster_in_words(comparison::large_cluster)));
    }
  }
};

BEEGEES_COMMAND(CompareCommand);

}  // namespace
}  // namespace beegees::cli
