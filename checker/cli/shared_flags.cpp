#include "checker/cli/shared_flags.hpp"

#include <array>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/cli/protocols.hpp"
#include "checker/report/chained/simulation_report.hpp"
#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::cli {
namespace {

bool starts_with_letter(std::string_view text) {
  return !text.empty() && std::isalpha(static_cast<unsigned char>(text.front())) != 0;
}

View parse_view(std::string_view text) {
  constexpr View last_view = 1'000'000'000;
  return static_cast<View>(parse_number(text, 1, last_view));
}

std::optional<View> parse_views(std::string_view text) {
  if (!starts_with_letter(text)) return parse_view(text);
  if (same_name(text, "unbounded")) return std::nullopt;
  throw InputError("expected a number or 'unbounded', not " + in_quotes(text));
}

GstPolicy parse_gst(std::string_view text) {
  if (!starts_with_letter(text)) return {GstPolicy::Kind::fixed, parse_view(text)};
  constexpr std::array<std::string_view, 2> names{"any", "never"};
  constexpr std::array kinds{GstPolicy::Kind::any, GstPolicy::Kind::never};
  return {kinds[find_name("value", text, names)]};
}

std::string gst_in_words(const GstPolicy& gst) {
  if (gst.kind == GstPolicy::Kind::fixed) return fmt::format("GST at view {}", gst.view);
  return gst.kind == GstPolicy::Kind::any ? "every GST" : "no GST";
}

using timed::Milliseconds;

timed::Time parse_delay(std::string_view text) {
  const Milliseconds delay(parse_real(text));
  if (delay < timed::Time(1) || delay > std::chrono::hours(1)) {
    throw InputError("must be from 0.001 to 3600000 milliseconds");
  }
  return std::chrono::round<timed::Time>(delay);
}

}  // namespace

void ModelFlags::declare_rules(Flags& flags) {
  flags.text("--protocol", "NAME", "The protocol; see 'beegees list' (default: beegees)", protocol);
  flags.repeated("--mutate", "NAME", "Change one rule of the protocol; repeatable", mutations);
}

void ModelFlags::declare(Flags& flags) {
  declare_rules(flags);
  flags.repeated("--property", "NAME", "Repeatable (default: those that the protocol claims)",
                 properties);
}

Model ModelFlags::model() const {
  if (const auto node = node_named(protocol, {})) {
    throw InputError(
        fmt::format("{0} is a node, which only random runs can test: use 'fuzz --protocol {0}'",
                    node->node().name));
  }
  Model model = make_model(protocol.value_or("beegees"), mutations, properties);
  for (const Property* property : model.properties) {
    if (property->handler_fault == detail::HandlerFault::none) continue;
    report::print_warning(fmt::format(
        "the property {} has an `on` that no fact reaches; if that is a helper, rename it",
        property->name));
  }
  return model;
}

void FaultFlags::declare(Flags& flags) {
  flags.number("--replicas", "N", fmt::format("How many replicas (default: {})", replicas),
               replicas, min_replicas, max_replicas);
  flags.number("--byzantine", "K", "How many are Byzantine (default: f, or 0 with --crashed)",
               byzantine, 0, max_replicas);
  flags.number("--crashed", "K", "How many may crash (default: 0)", crashed, 0, max_replicas);
}

Bounds FaultFlags::applied_to(Bounds bounds) const {
  const std::size_t tolerated = Config{.replicas = replicas}.tolerated_faults();
  bounds.replicas = replicas;
  bounds.byzantine = byzantine.value_or(crashed ? 0 : tolerated);
  bounds.crashed = crashed.value_or(0);
  validate(bounds);
  if (bounds.byzantine + bounds.crashed > tolerated) {
    report::print_warning(
        fmt::format("{} of {} replicas are faulty, but the protocols tolerate only {}",
                    bounds.byzantine + bounds.crashed, replicas, tolerated));
  }
  return bounds;
}

void BoundsFlags::declare(Flags& flags) {
  faults.declare(flags);
  flags.option("--views", "V",
               fmt::format("The last view; check also takes 'unbounded' (default: {})",
                           given.views ? std::to_string(*given.views) : "unbounded"),
               [this](const std::string& text) { given.views = parse_views(text); });
  flags.option("--leaders", "L", "all, rotating, round-robin, or a list: 0,1,3 (default: all)",
               [this](const std::string& text) { given.leaders = parse_leaders(text); });
  flags.option("--gst", "G", "The first view after GST, 'any' or 'never' (default: any)",
               [this](const std::string& text) { given.gst = parse_gst(text); });
  flags.number("--equivocations", "E",
               fmt::format("Blocks per Byzantine leader's view (default: {})", given.equivocations),
               given.equivocations, 1, max_replicas);
  flags.number("--restarts", "K", "Restarts of honest replicas in a run, before GST (default: 0)",
               given.restarts, 0, max_replicas);
}

Bounds BoundsFlags::bounds() const {
  Bounds bounds = faults.applied_to(given);
  if (bounds.gst.kind == GstPolicy::Kind::fixed && bounds.views &&
      bounds.gst.view > *bounds.views) {
    report::print_warning(fmt::format(
        "--gst {} is beyond --views {}: no run reaches GST, so liveness is not put to the test",
        bounds.gst.view, *bounds.views));
  }
  return bounds;
}

void OutputFlags::declare_reports(Flags& flags) {
  flags.text("--expect-violation", "NAME", "Exit 0 if that property is violated, else 1",
             expected_violation);
  declare_formats(flags);
}

void OutputFlags::declare_formats(Flags& flags) {
  flags.toggle("--json", "Print a JSON report and nothing else", json);
  flags.text("--junit", "FILE", "Write a JUnit report, with a test case per property", junit);
}

void OutputFlags::declare(Flags& flags) {
  declare_reports(flags);
  declare_traces(flags);
}

void OutputFlags::declare_traces(Flags& flags) {
  flags.text("--trace-out", "FILE", "Where the first counterexample goes (default: a new file)",
             trace_out);
  flags.toggle("--force", "Keep no copy of what the --trace-out file held", force);
}

Model OutputFlags::model_for(const ModelFlags& model_flags) const {
  Model model = model_flags.model();
  if (!expected_violation) return model;
  std::vector<std::string> properties;
  properties.reserve(model.properties.size() + 1);
  for (const Property* property : model.properties) properties.emplace_back(property->name);
  properties.push_back(*expected_violation);
  return make_model(model.protocol_name, model.mutations, properties);
}

void TimingFlags::declare(Flags& flags) {
  const timed::Timing usual;
  flags.option("--max-delay", "MS",
               fmt::format("Δ, the known limit on delays after GST (default: {:g})",
                           Milliseconds(usual.max_delay).count()),
               [this](const std::string& text) { max_delay = parse_delay(text); });
  flags.option(
      "--delay", "MS",
      fmt::format("δ, the actual delay after GST (default: {:g}% of Δ)", 100 * default_delay_share),
      [this](const std::string& text) { delay = parse_delay(text); });
  flags.option("--view-timer", "K",
               fmt::format("A view times out after K times Δ (default: {:g})", usual.view_timer),
               [this](const std::string& text) { view_timer = parse_real(text); });
  flags.option("--leader-timer", "K",
               fmt::format("A leader waits K times Δ for more New-views (default: {:g})",
                           usual.leader_timer),
               [this](const std::string& text) { leader_timer = parse_real(text); });
  flags.toggle("--no-ancestors-first", "Hand over a proposal without its unseen ancestors",
               no_ancestors_first);
}

timed::Timing TimingFlags::timing() const {
  timed::Timing timing;
  timing.max_delay = max_delay.value_or(timing.max_delay);
  const auto share = std::chrono::round<timed::Time>(timing.max_delay * default_delay_share);
  timing.delay = delay.value_or(std::max(share, timed::Time(1)));
  timing.view_timer = view_timer.value_or(timing.view_timer);
  timing.leader_timer = leader_timer.value_or(timing.leader_timer);
  timing.ancestors_first = !no_ancestors_first;
  validate(timing);
  return timing;
}

bool TimingFlags::any_given() const {
  return max_delay || delay || view_timer || leader_timer || no_ancestors_first;
}

void declare_threads(Flags& flags, Limits& limits) {
  constexpr std::size_t most = 4096;
  flags.number("--threads", "N", "How many threads (default: all cores)", limits.threads, 1, most);
}

LeaderPolicy parse_leaders(std::string_view text, bool are_drawn) {
  using Kind = LeaderPolicy::Kind;
  if (starts_with_letter(text)) {
    constexpr std::array<std::string_view, 4> names{"random", "all", "rotating", "round-robin"};
    constexpr std::array kinds{Kind::all, Kind::all, Kind::rotating, Kind::round_robin};
    const std::size_t first = are_drawn ? 0 : 1;
    return {kinds[first + find_name("value", text, std::span(names).subspan(first))]};
  }
  LeaderPolicy policy{Kind::list};
  for (const std::uint64_t id : parse_numbers(text, 0, max_replicas - 1))
    policy.list.push_back(static_cast<ReplicaId>(id));
  return policy;
}

std::string bounds_in_words(const Bounds& bounds) {
  std::vector<std::string> parts{timed::faults_in_words(bounds)};
  parts.push_back(bounds.views ? count_in_words(*bounds.views, "view") : "unbounded views");
  const bool is_any_leader = bounds.leaders.kind == LeaderPolicy::Kind::all;
  parts.push_back(is_any_leader ? "every leader schedule"
                                : timed::leaders_in_words(bounds.leaders));
  parts.push_back(gst_in_words(bounds.gst));
  if (bounds.byzantine > 0) {
    parts.push_back(count_in_words(bounds.equivocations, "block") + " per Byzantine view");
  }
  if (bounds.restarts > 0) parts.push_back(count_in_words(bounds.restarts, "restart"));
  return fmt::format("{}", fmt::join(parts, ", "));
}

void declare_replay_flags(Flags& flags, ReplayOptions& options) {
  flags.text("--protocol", "NAME", "Run this protocol, without the file's mutations",
             options.protocol);
  flags.repeated("--mutate", "NAME", "Run these mutations instead of the file's; repeatable",
                 options.mutations);
  flags.repeated("--property", "NAME", "Repeatable (default: the protocol's and the file's)",
                 options.properties);
  flags.option("--until", "VIEW", "Stop after this view",
               [&options](const std::string& text) { options.until = parse_view(text); });
  flags.number("--scenario", "K", "Run only the K-th scenario of a Twins file", options.scenario,
               1);
  flags.toggle("--rules-changed", "Run a file that no longer fits the code as far as it goes",
               options.rules_changed);
}

}  // namespace beegees::cli
