#include <array>

#include <fmt/format.h>

#include "checker/cli/command.hpp"
#include "checker/cli/node_flags.hpp"
#include "checker/cli/protocols.hpp"
#include "checker/report/chained/cdf.hpp"
#include "checker/report/chained/simulation_report.hpp"
#include "checker/report/output_files.hpp"
#include "checker/report/terminal.hpp"
#include "traces/io/files.hpp"
#include "traces/wording.hpp"

namespace beegees::cli {
namespace {

struct SimulateCommand : Command {
  static constexpr auto name = "simulate";
  static constexpr auto summary = "Measure commit latency, throughput and words in timed runs";
  static constexpr auto examples =
      "  beegees simulate --replicas 100 --crashed 33 --leaders random --samples 100000\n"
      "  beegees simulate --protocol hotstuff --replicas 10 --crashed 3 --svg latency.svg\n"
      "  beegees simulate --protocol monadbft --replicas 10 --crashed 3\n"
      "  beegees simulate --protocol casper-ffg --crashed 1 --delay 10 --max-delay 5000\n";

  ModelFlags model_flags;
  FaultFlags faults;
  TimingFlags timing_flags;
  LeaderPolicy leaders;
  timed::SimulationOptions options;
  std::optional<std::string> csv;
  std::optional<std::string> svg;
  bool as_json = false;

  void declare(Flags& flags) override {
    model_flags.declare_rules(flags);
    faults.declare(flags);
    flags.option(
        "--leaders", "L", "random, rotating, round-robin, or a list: 0,1,3 (default: random)",
        [this](const std::string& text) { leaders = parse_leaders(text, /*are_drawn=*/true); });
    flags.number("--samples", "N", fmt::format("How many requests (default: {})", options.samples),
                 options.samples, 1, timed::max_samples);
    flags.number("--seed", "N", "Decides the leaders and the adversary (default: 1)", options.seed);
    timing_flags.declare(flags);
    declare_threads(flags, options.limits);
    flags.seconds("--max-time", "Stop after this long, with the samples so far",
                  options.limits.max_time);
    flags.text("--csv", "FILE", "Write the latency's CDF as a table", csv);
    flags.text("--svg", "FILE", "Write the latency's CDF as a plot", svg);
    flags.toggle("--json", "Print JSON", as_json);
  }

  ExitCode run(const Invocation& invocation) override {
    const auto node = node_named(model_flags.protocol, model_flags.mutations);
    if (node) {
      refuse_flags(invocation, {"--view-timer", "--leader-timer", "--no-ancestors-first"},
                   "is for chained protocols: a node has its own timers");
    }
    const std::optional<Model> model = node ? std::nullopt : std::optional(model_flags.model());
    const Bounds bounds = faults.applied_to({.leaders = leaders});
    options.timing = timing_flags.timing();
    require_usable(std::array{OutputFile{"--csv", csv}, OutputFile{"--svg", svg}});

    const timed::SimulationReport report{
        node ? node->node().name : model->protocol_name,
        node ? node->mutations() : model->mutations,
        node ? std::nullopt : std::optional(timed::paper_latency(*model, bounds)),
        bounds,
        options,
        node ? measure(*node, bounds) : measure(*model, bounds)};
    print(as_json ? report.json() : report.text());
    const std::array curves{timed::Curve{rules_in_words(report.protocol, report.mutations),
                                         &report.simulation.measured}};
    if (csv) write_file(*csv, cdf_as_csv(curves));
    if (svg) write_file(*svg, cdf_as_svg(curves, timed::cluster_in_words(bounds)));
    const bool is_whole =
        !report.simulation.cut_short && report.simulation.measured.uncommitted == 0;
    return is_whole ? ExitCode::success : ExitCode::inconclusive;
  }

  timed::Simulation measure(const auto& rules, const Bounds& bounds) const {
    ProgressLine progress;
    timed::SimulationOptions watched = options;
    watched.limits.interrupt = &catch_interrupts();
    watched.on_progress = [&](std::uint64_t requests) {
      if (!progress.is_due()) return;
      progress.show(fmt::format("{} of {}", requests, count_in_words(options.samples, "request")));
    };
    return timed::simulate(rules, bounds, watched);
  }
};

BEEGEES_COMMAND(SimulateCommand);

}  // namespace
}  // namespace beegees::cli
