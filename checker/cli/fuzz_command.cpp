#include <fmt/format.h>

#include "checker/cli/command.hpp"
#include "checker/cli/node_flags.hpp"
#include "checker/cli/protocols.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/actor.hpp"
#include "checker/nodes/fuzz.hpp"
#include "checker/report/campaign_report.hpp"
#include "checker/report/chained/basis_report.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/nodes/telling.hpp"
#include "checker/report/terminal.hpp"
#include "checker/timed/timed_fuzz.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::cli {
namespace {

Shard parse_shard(std::string_view text) {
  constexpr std::uint32_t most_shards = 1'000'000;
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) {
    throw InputError("expected I/N, as in 2/8, not " + in_quotes(text));
  }
  const std::uint64_t count = parse_number(text.substr(slash + 1), 1, most_shards);
  const std::uint64_t index = parse_number(text.substr(0, slash), 1, count);
  return {static_cast<std::uint32_t>(index), static_cast<std::uint32_t>(count)};
}

bool names_synchrony(std::string_view typed) { return same_name(typed, synchrony_property().name); }

bool asks_about_synchrony(const ModelFlags& model_flags, const OutputFlags& output) {
  return std::ranges::any_of(model_flags.properties, names_synchrony) ||
         names_synchrony(output.expected_violation.value_or(""));
}

// A campaign adds `synchrony` by itself. If that is all that was asked about, it is judged alone,
// so that the campaign ends at the first breach.
Model model_besides_synchrony(ModelFlags model_flags, OutputFlags output) {
  const bool is_asked_about = asks_about_synchrony(model_flags, output);
  std::erase_if(model_flags.properties, names_synchrony);
  if (names_synchrony(output.expected_violation.value_or(""))) output.expected_violation.reset();
  const Model model = output.model_for(model_flags);
  const bool is_alone =
      is_asked_about && model_flags.properties.empty() && !output.expected_violation;
  return is_alone ? model.with({}) : model;
}

void require_healing(const Model& model, const Bounds& bounds) {
  if (!synchronizes_own_views(*model.protocol, bounds.replicas)) {
    throw InputError(model.protocol_name +
                     " leaves its views to a synchronizer, so its synchrony needs --timed");
  }
  if (bounds.gst.kind == GstPolicy::Kind::never)
    throw InputError("synchrony is owed only after GST, and --gst is never");
}

struct FuzzCommand : Command {
  static constexpr auto name = "fuzz";
  static constexpr auto summary = "Explore random runs, far beyond the reach of check";
  static constexpr auto examples =
      "  beegees fuzz --protocol beegees-paper --property safety\n"
      "  beegees fuzz --replicas 31 --views 40 --max-time 60 --seed 7\n"
      "  beegees fuzz --timed --leader-timer 1 --property ahl\n"
      "  beegees fuzz --runs 8000000 --shard 2/8 --junit fuzz.xml\n"
      "  beegees fuzz --protocol simplex --mutate gap-unchecked\n"
      "  beegees fuzz --node 'python3 node.py' --restarts 2 --max-time 60\n";

  ModelFlags model_flags;
  BoundsFlags bounds_flags{.given = {.views = default_fuzz_views}};
  bool is_timed = false;
  TimingFlags timing_flags{.default_delay_share = 1};
  ProgramFlags program;
  NodeScopeFlags node_flags;
  bool keeps_going = false;
  OutputFlags output;
  FuzzOptions options{.returns_death = true};
  std::optional<std::uint64_t> runs;
  bool unguided = false;

  void declare(Flags& flags) override {
    model_flags.declare(flags);
    bounds_flags.declare(flags);
    flags.number("--seed", "N", "The same seed gives the same result (default: 1)", options.seed);
    flags.number(
        "--runs", "N",
        fmt::format(
            "For all shards together (default: {}, for a node {}, or no limit with --max-time)",
            *options.runs, nodes::default_runs),
        runs, 1);
    flags.option("--shard", "I/N", "Play only the I-th of N parts of the runs, counted from 1",
                 [this](const std::string& text) { options.shard = parse_shard(text); });
    flags.toggle("--unguided", "Do not build on runs that reached rare states or came near a fork",
                 unguided);
    declare_threads(flags, options.limits);
    flags.seconds("--max-time", "Stop after this long, shrinking included",
                  options.limits.max_time);
    flags.size("--max-memory", "For the runs kept to build on (default: under 1G)",
               options.limits.max_memory);
    flags.toggle("--timed", "Use real timers and a view synchronizer, and judge 'synchrony' too",
                 is_timed);
    timing_flags.declare(flags);
    program.declare(flags, "Fuzz this program, which speaks the wire protocol for nodes");
    node_flags.declare(flags);
    flags.toggle("--keep-going", "For a node: play every run, and count those with a violation",
                 keeps_going);
    output.declare(flags);
  }

  ExitCode run(const Invocation& invocation) override {
    if (program.command)
      refuse_flags(invocation, {"--protocol", "--mutate"}, "cannot go with --node");
    const auto node = node_named(model_flags.protocol, model_flags.mutations);
    const bool is_node = node || program.command;
    if (is_node) options.runs = nodes::default_runs;
    if (runs || options.limits.max_time) options.runs = runs;
    options.guided = !unguided;
    options.limits.interrupt = &catch_interrupts();
    return is_node ? fuzz_node(node, invocation) : fuzz_chained(invocation);
  }

  auto with_progress_line(const CampaignReport& campaign, const auto& play) {
    ProgressLine line;
    options.on_progress = [&](const FuzzResult& so_far) {
      if (line.is_due()) line.show(campaign.progress(so_far));
    };
    auto result = play();
    line.clear();
    return result;
  }

  /// Without a `node` in C++, it is a program.
  ExitCode fuzz_node(const std::optional<nodes::Variant>& node, const Invocation& invocation) {
    refuse_flags(invocation,
                 {"--equivocations", "--timed", "--max-delay", "--delay", "--view-timer",
                  "--leader-timer", "--no-ancestors-first"},
                 "is for chained protocols, and not for nodes");
    if (node) refuse_flags(invocation, {"--reply-time"}, "needs --node");
    const nodes::Scope scope = node_flags.scope(bounds_flags, invocation);
    require_usable(output.files());
    nodes::HostPool hosts(node ? [&] { return host_for(*node); } : program.host_maker());
    std::vector<nodes::Property> properties =
        nodes::properties_for(hosts.hello(), model_flags.properties);
    if (output.expected_violation) {
      const nodes::Property expected = nodes::property_named(*output.expected_violation);
      std::erase(properties, expected);
      properties.insert(properties.begin(), expected);
    } else {
      // A stall shows in the first runs, and a fork should get its chance too.
      options.enough_runs = 1024;
    }
    options.least_runs = keeps_going ? UINT64_MAX : 0;
    options.shorten = !keeps_going;
    const CampaignReport campaign{options, "run"};
    const nodes::CampaignResult result = with_progress_line(
        campaign, [&] { return nodes::fuzz(hosts, scope, properties, options); });
    SearchReport report = campaign.of(result, scope_in_words(scope, hosts.hello()), invocation);
    add_labels(report, result);
    return publish(report,
                   node ? subject_of(hosts.hello(), node->mutations()) : subject_of(hosts.hello()),
                   invocation, {model_flags.properties, output.expected_violation}, output);
  }

  ExitCode fuzz_chained(const Invocation& invocation) {
    refuse_flags(invocation, {"--reply-time"}, "needs --node");
    refuse_flags(invocation, {"--weights", "--progress-time", "--unaltered", "--keep-going"},
                 "is for nodes, and not for chained protocols");
    const Bounds bounds = bounds_flags.bounds();
    if (!is_timed && timing_flags.any_given()) {
      throw InputError("delays, timers and --no-ancestors-first need --timed");
    }
    if (is_timed && (unguided || options.limits.max_memory)) {
      throw InputError(
          "--timed keeps no runs to build on, so it takes no --unguided or --max-memory");
    }
    const timed::Timing timing = timing_flags.timing();
    require_usable(output.files());
    const Model model = model_besides_synchrony(model_flags, output);
    const bool is_asked = asks_about_synchrony(model_flags, output);
    const Steering steering{.heals = is_asked || model_flags.properties.empty()};
    if (is_asked && !is_timed) require_healing(model, bounds);
    const CampaignReport campaign{options, is_timed ? "timed run" : "run"};
    const FuzzResult result = with_progress_line(campaign, [&] {
      return is_timed ? timed_fuzz(model, bounds, timing, options)
                      : fuzz(model, bounds, options, steering);
    });
    const std::string scope =
        bounds_in_words(bounds) + (is_timed ? ", " + timing_in_words(timing) : "");
    SearchReport report = campaign.of(result, scope, invocation);
    note_need_for_synchronizer(report, model, bounds.replicas);
    return publish(report, subject_of(model), invocation,
                   {model_flags.properties, output.expected_violation}, output);
  }
};

BEEGEES_COMMAND(FuzzCommand);

}  // namespace
}  // namespace beegees::cli
