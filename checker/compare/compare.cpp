#include "checker/compare/compare.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/check/check.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "checker/timed/episode.hpp"

namespace beegees::comparison {
namespace {

void announce(const Options& options, const Model& model, std::string_view work) {
  if (options.on_progress) options.on_progress(fmt::format("{}: {}", model.protocol_name, work));
}

void search_exhaustively(Row& row, const Options& options) {
  CheckOptions settings{.limits = options.limits};
  settings.on_progress = [&](const search::Progress& progress) {
    announce(options, row.model, fmt::format("searching view {}", progress.level));
  };
  CheckResult result = check(row.model, {.views = options.views}, settings);
  row.results = std::move(result.results);
  row.cut_short |= !result.cut_short.empty();
}

// Some violations lie deeper than a search gets in a few seconds.
void fuzz_what_is_left(Row& row, const Options& options) {
  Model rest = row.model.with({});
  for (std::size_t i = 0; i < row.results.size(); ++i) {
    if (row.results[i].verdict == Verdict::violated) continue;
    rest.properties.push_back(row.model.properties[i]);
  }
  FuzzOptions settings{.seed = options.seed, .runs = options.runs, .limits = options.limits};
  settings.on_progress = [&](const FuzzResult&) { announce(options, row.model, "fuzzing"); };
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

timed::Measurements measure(Row& row, const Bounds& cluster, std::uint64_t samples,
                            const Options& options) {
  timed::SimulationOptions settings{
      .samples = samples, .seed = options.seed, .limits = options.limits};
  settings.on_progress = [&](std::uint64_t) { announce(options, row.model, "simulating"); };
  timed::Simulation simulation = simulate(row.model, cluster, settings);
  row.cut_short |= simulation.cut_short;
  return std::move(simulation.measured);
}

void measure_phases(Row& row, const Options& options) {
  constexpr std::uint64_t samples = 20;
  const timed::Distribution latency =
      measure(row, {.byzantine = 0}, samples, options).latency_views;
  if (latency.samples() > 0) row.phases = static_cast<unsigned>(latency.max() - 1);
}

void measure_responsiveness(Row& row) {
  const Setup setup{.config = {.leaders = {0, 1, 3, 2, 0, 1, 2, 0}}, .crashed = {3}, .gst = 1};
  const auto play = [&](const timed::Timing& timing) {
    constexpr std::size_t requests = 3;
    return timed::Episode(row.model, setup, timing, requests, Random(0), true);
  };
  const timed::Episode usual = play({});
  const timed::Episode patient = play({.max_delay = 10 * timed::Timing{}.max_delay});
  const auto compare = [&](timed::Distribution timed::Measurements::* times) {
    constexpr double microseconds_per_millisecond = 1000;
    return Responsiveness{(usual.measurements().*times).mean() / microseconds_per_millisecond,
                          (patient.measurements().*times).mean() / microseconds_per_millisecond};
  };
  row.between_honest_leaders = compare(&timed::Measurements::handover_time);
  row.after_a_crash = compare(&timed::Measurements::recovery_time);
  row.responsiveness_run = usual.run();
}

}  // namespace

Row examine(std::string_view protocol, const Options& options) {
  const std::vector<std::string> properties(compared_properties.begin(), compared_properties.end());
  Row row{make_model(protocol, {}, properties)};
  search_exhaustively(row, options);
  fuzz_what_is_left(row, options);
  measure_phases(row, options);
  measure_responsiveness(row);
  row.small = measure(row, small_cluster, options.samples, options);
  row.large = measure(row, large_cluster, options.samples, options);
  row.paper = timed::paper_latency(row.model, large_cluster);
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
