#include "checker/report/chained/simulation_report.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/timed/meter.hpp"
#include "traces/wording.hpp"

namespace beegees::timed {
namespace {

using Json = nlohmann::ordered_json;

constexpr double microseconds_per_millisecond = 1000;

std::string election_of(const LeaderPolicy& leaders) {
  return leaders.kind == LeaderPolicy::Kind::all ? "random" : leaders.as_flag();
}

double rate(std::uint64_t count, double span) {
  return span > 0 ? static_cast<double>(count) / span : 0;
}

std::string spread_row(std::string_view label, const Distribution& values, double unit) {
  if (values.samples() == 0) return fmt::format("{:<34}{:>11}\n", label, "none");
  std::string row = fmt::format("{:<34}{:>11.2f}", label, values.mean() / unit);
  for (const unsigned percent : {50U, 90U, 99U, 100U}) {
    row += fmt::format(" {:>9.7g}", static_cast<double>(values.percentile(percent)) / unit);
  }
  return row + fmt::format(" {:>9}\n", values.samples());
}

std::string traffic_row(std::string_view label, const Traffic& traffic) {
  if (traffic.views == 0) return "";
  return fmt::format("{:<16}{:>9} {:>11.1f} {:>10.1f} {:>8.1f} {:>14.1f} {:>13.1f} {:>10.1f}\n",
                     label, traffic.views, traffic.per_view(traffic.words.plain),
                     traffic.per_view(traffic.words.threshold),
                     traffic.per_view(traffic.words.snark), traffic.per_view(traffic.earlier_votes),
                     traffic.per_view(traffic.synchronizer.threshold),
                     traffic.per_view(traffic.messages));
}

std::string beside_the_paper(const std::optional<PaperLatency>& paper,
                             const Simulation& simulation) {
  const Distribution& latency = simulation.measured.latency_views;
  std::string text = fmt::format("Mean latency: {:.2f} views", latency.mean());
  if (simulation.standard_error) {
    text += fmt::format(", standard error {:.2f}", *simulation.standard_error);
  }
  text += ".\n";
  if (paper) {
    text += fmt::format("  The paper, for random leaders and crashes: {} gives {:.2f}.\n",
                        paper->formula, paper->mean);
  }
  text += fmt::format("Worst latency: {} views in {}.\n", latency.max(),
                      count_in_words(latency.samples(), "sample"));
  if (paper && paper->worst) {
    text +=
        fmt::format("  The paper: {}, in a sample whose size it does not give.\n", *paper->worst);
  }
  return text;
}

Json spread_json(const Distribution& values, double unit) {
  const auto scaled = [&](std::uint64_t value) {
    if (values.samples() == 0) return Json();
    return unit == 1 ? Json(value) : Json(static_cast<double>(value) / unit);
  };
  return {{"mean", values.samples() == 0 ? Json() : Json(values.mean() / unit)},
          {"p50", scaled(values.percentile(50))},
          {"p90", scaled(values.percentile(90))},
          {"p99", scaled(values.percentile(99))},
          {"max", scaled(values.max())},
          {"samples", values.samples()}};
}

Json traffic_json(const Traffic& traffic) {
  const auto by_scheme = [&](const Words& words) {
    return Json{{"plain", traffic.per_view(words.plain)},
                {"threshold", traffic.per_view(words.threshold)},
                {"snark", traffic.per_view(words.snark)}};
  };
  Json json{{"views", traffic.views}};
  json.update(by_scheme(traffic.words));
  json["earlier_votes"] = traffic.per_view(traffic.earlier_votes);
  json["messages"] = traffic.per_view(traffic.messages);
  json["synchronizer"] = by_scheme(traffic.synchronizer);
  return json;
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace

std::string faults_in_words(const Bounds& bounds) {
  std::string text = count_in_words(bounds.replicas, "replica");
  if (bounds.byzantine > 0) text += fmt::format(", {} Byzantine", bounds.byzantine);
  if (bounds.crashed > 0) text += fmt::format(", {} crashed", bounds.crashed);
  if (bounds.byzantine + bounds.crashed == 0) text += ", none faulty";
  return text;
}

std::string leaders_in_words(const LeaderPolicy& leaders) {
  const bool is_list = leaders.kind == LeaderPolicy::Kind::list;
  return is_list ? "leaders " + election_of(leaders) : election_of(leaders) + " leaders";
}

std::string SimulationReport::text() const {
  const Measurements& measured = simulation.measured;
  std::string text =
      fmt::format("{}: {}, {}\n\n", rules_in_words(protocol, mutations), cluster_in_words(bounds),
                  (paper ? timing_in_words : delays_in_words)(options.timing));
  text += fmt::format("{:<34}{:>11} {:>9} {:>9} {:>9} {:>9} {:>9}\n", "", "mean", "median", "90%",
                      "99%", "max", "samples");
  text += spread_row("Commit latency, views", measured.latency_views, 1);
  for (const auto& [label, times] :
       {std::pair{"Commit latency, ms", &measured.latency_time},
        std::pair{"Honest leader to the next, ms", &measured.handover_time},
        std::pair{"Timeout to honest proposal, ms", &measured.recovery_time}}) {
    text += spread_row(label, *times, microseconds_per_millisecond);
  }
  text += fmt::format("\n{:<16}{:>9} {:>11} {:>10} {:>8} {:>14} {:>13} {:>10}\n", "Words per view",
                      "views", "plain", "threshold", "SNARK", "earlier votes", "synchronizer",
                      "messages");
  text += traffic_row("Fast", measured.fast) + traffic_row("Slow", measured.slow) +
          traffic_row("Failed", measured.failed) + "\n";
  if (measured.latency_views.samples() > 0) {
    text += beside_the_paper(paper, simulation);
  }
  text +=
      fmt::format("Throughput: {:.3f} blocks a view; {:.3f} blocks and {:.3f} requests a second.\n",
                  rate(measured.blocks, static_cast<double>(measured.views())),
                  rate(measured.blocks, measured.simulated_seconds),
                  rate(measured.requests, measured.simulated_seconds));
  if (measured.uncommitted > 0) {
    text += fmt::format(
        "Never committed, and not in the figures: {}. A run is given up when its views stop, or "
        "one request has waited {} views.\n",
        count_in_words(measured.uncommitted, "request"), longest_wait);
  }
  if (simulation.cut_short) text += "Stopped before all the samples were taken.\n";
  return text + fmt::format("Simulated {} in {:.1f} s.\n", count_in_words(measured.views(), "view"),
                            simulation.seconds);
}

std::string SimulationReport::json() const {
  const Measurements& measured = simulation.measured;
  const Timing& timing = options.timing;
  const auto if_chained = [this](const auto& value) { return paper ? Json(value) : Json(); };
  Json latency_views = spread_json(measured.latency_views, 1);
  latency_views["standard_error"] = or_null(simulation.standard_error);
  const Json json{
      {"protocol", protocol},
      {"mutations", mutations},
      {"replicas", bounds.replicas},
      {"byzantine", bounds.byzantine},
      {"crashed", bounds.crashed},
      {"leaders", election_of(bounds.leaders)},
      {"seed", options.seed},
      {"max_delay_ms", Milliseconds(timing.max_delay).count()},
      {"delay_ms", Milliseconds(timing.delay).count()},
      {"view_timer", if_chained(timing.view_timer)},
      {"leader_timer", if_chained(timing.leader_timer)},
      {"ancestors_first", if_chained(timing.ancestors_first)},
      {"latency_views", latency_views},
      {"latency_ms", spread_json(measured.latency_time, microseconds_per_millisecond)},
      {"handover_ms", spread_json(measured.handover_time, microseconds_per_millisecond)},
      {"recovery_ms", spread_json(measured.recovery_time, microseconds_per_millisecond)},
      {"uncommitted", measured.uncommitted},
      {"paper", paper ? Json{{"formula", paper->formula},
                             {"mean", paper->mean},
                             {"max", or_null(paper->worst)}}
                      : Json()},
      {"throughput",
       {{"blocks_per_view", rate(measured.blocks, static_cast<double>(measured.views()))},
        {"blocks_per_second", rate(measured.blocks, measured.simulated_seconds)},
        {"requests_per_second", rate(measured.requests, measured.simulated_seconds)}}},
      {"words_per_view",
       {{"fast", traffic_json(measured.fast)},
        {"slow", traffic_json(measured.slow)},
        {"failed", traffic_json(measured.failed)}}},
      {"views", measured.views()},
      {"cut_short", simulation.cut_short},
      {"seconds", simulation.seconds}};
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace beegees::timed
