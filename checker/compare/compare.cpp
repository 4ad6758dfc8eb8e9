#include "checker/compare/compare.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/check/check.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "checker/nodes/fuzz.hpp"
#include "checker/timed/episode.hpp"
#include "checker/timed/node_episode.hpp"

namespace beegees::comparison {
namespace {

void announce(const Options& options, const Row& row, std::string_view work) {
  if (options.on_progress) options.on_progress(fmt::format("{}: {}", row.protocol, work));
}

void search_exhaustively(Row& row, const Model& model, const Options& options) {
  CheckOptions settings{.limits = options.limits};
  settings.on_progress = [&](const search::Progress& progress) {
    announce(options, row, fmt::format("searching view {}", progress.level));
  };
  CheckResult result = check(model, {.views = options.views}, settings);
  row.results = std::move(result.results);
  row.cut_short |= !result.cut_short.empty();
}

// Some violations lie deeper than a search gets in a few seconds.
void fuzz_what_is_left(Row& row, const Model& model, const Options& options) {
  Model rest = model.with({});
  for (std::size_t i = 0; i < row.results.size(); ++i) {
    if (row.results[i].verdict == Verdict::violated) continue;
    rest.properties.push_back(model.properties[i]);
  }
  FuzzOptions settings{.seed = options.seed, .runs = options.runs, .limits = options.limits};
  settings.on_progress = [&](const FuzzResult&) { announce(options, row, "fuzzing"); };
  FuzzResult result = fuzz(rest, {.views = default_fuzz_views}, settings);
  row.cut_short |= !result.cut_short.empty();
  for (PropertyResult& fuzzed : result.results) {
    PropertyResult& searched =
        *std::ranges::find(row.results, fuzzed.property, &PropertyResult::property);
    const bool says_more = fuzzed.verdict == Verdict::violated ||
                           fuzzed.verdict == Verdict::incomplete ||
                           searched.verdict == Verdict::vacuous;
    if (says_more) searched = std::move(fuzzed);
  }
}

void fuzz_node(Row& row, const nodes::Variant& node, const Options& options) {
  const std::vector<std::string> names(compared_properties.begin(),
                                       compared_properties.begin() + compared_properties_of_nodes);
  nodes::HostPool hosts([&] { return host_for(node); });
  FuzzOptions settings{
      .seed = options.seed, .runs = options.runs, .limits = options.limits, .returns_death = true};
  settings.on_progress = [&](const FuzzResult&) { announce(options, row, "fuzzing"); };
  nodes::CampaignResult result = fuzz(hosts, {}, properties_for(node.hello(), names), settings);
  row.results = std::move(result.results);
  row.cut_short |= !result.cut_short.empty() && !result.death;
}

void measure_clusters(Row& row, const auto& rules, const Options& options) {
  const auto measure = [&](const Bounds& cluster, std::uint64_t samples) {
    timed::SimulationOptions settings{
        .samples = samples, .seed = options.seed, .limits = options.limits};
    settings.on_progress = [&](std::uint64_t) { announce(options, row, "simulating"); };
    timed::Simulation simulation = timed::simulate(rules, cluster, settings);
    row.cut_short |= simulation.cut_short;
    return std::move(simulation.measured);
  };
  constexpr std::uint64_t samples_without_faults = 20;
  row.faultless = measure(faultless_cluster, samples_without_faults);
  const timed::Distribution& latency = row.faultless.latency_views;
  if (latency.samples() > 0) row.phases = static_cast<unsigned>(latency.max() - 1);
  row.small = measure(small_cluster, options.samples);
  row.large = measure(large_cluster, options.samples);
}

/// `play` gets a setup, a timing and a number of requests.
void measure_responsiveness(Row& row, const auto& play) {
  const Setup setup{.config = {.leaders = {0, 1, 3, 2, 0, 1, 2, 0}}, .crashed = {3}, .gst = 1};
  constexpr std::size_t requests = 3;
  const timed::Measurements patient =
      play(setup, timed::Timing{.max_delay = 10 * timed::Timing{}.max_delay}, requests);
  const timed::Measurements usual = play(setup, timed::Timing{}, requests);
  const auto compare = [&](timed::Distribution timed::Measurements::* times) {
    constexpr double microseconds_per_millisecond = 1000;
    return Responsiveness{(usual.*times).mean() / microseconds_per_millisecond,
                          (patient.*times).mean() / microseconds_per_millisecond};
  };
  row.between_honest_leaders = compare(&timed::Measurements::handover_time);
  row.after_a_crash = compare(&timed::Measurements::recovery_time);
}

}  // namespace

Options Options::for_nodes() const {
  Options fewer = *this;
  fewer.runs = (runs - 1) / 10 + 1;
  fewer.samples = (samples - 1) / 10 + 1;
  return fewer;
}

Row examine(std::string_view protocol, const Options& options) {
  const std::vector<std::string> properties(compared_properties.begin(), compared_properties.end());
  const Model model = make_model(protocol, {}, properties);
  Row row{model.protocol_name, model};
  search_exhaustively(row, model, options);
  fuzz_what_is_left(row, model, options);
  measure_responsiveness(row, [&](const Setup& setup, const timed::Timing& timing, auto requests) {
    const timed::Episode episode(model, setup, timing, requests, Random(0), true);
    row.responsiveness_run = episode.run();
    return episode.measurements();
  });
  measure_clusters(row, model, options);
  row.paper = timed::paper_latency(model, large_cluster);
  return row;
}

Row examine(const nodes::Definition& node, const Options& options) {
  const nodes::Variant variant(node);
  Row row{node.name, variant.hello()};
  fuzz_node(row, variant, options.for_nodes());
  measure_responsiveness(row, [&](const Setup& setup, const timed::Timing& timing, auto requests) {
    return measure_node(*host_for(variant), setup, timing, requests, Random(0));
  });
  measure_clusters(row, variant, options.for_nodes());
  return row;
}

double word_growth(const Row& row, timed::Traffic timed::Measurements::* kind,
                   std::uint64_t timed::Words::* scheme) {
  const auto per_view = [&](const timed::Measurements& measured) {
    return (measured.*kind).per_view((measured.*kind).words.*scheme);
  };
  return per_view(row.small) > 0 ? per_view(row.large) / per_view(row.small) : 0;
}

}  // namespace beegees::comparison
