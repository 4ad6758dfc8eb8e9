#include "checker/timed/simulate.hpp"

#include <cmath>

#include <fmt/format.h>

#include "checker/support/thread_pool.hpp"
#include "checker/timed/episode.hpp"
#include "checker/timed/node_episode.hpp"
#include "traces/input_error.hpp"

namespace beegees::timed {
namespace {

std::optional<double> standard_error_of(const std::vector<double>& means) {
  if (means.size() < 2) return std::nullopt;
  const auto count = static_cast<double>(means.size());
  double centre = 0;
  for (const double mean : means) centre += mean / count;
  double squares = 0;
  for (const double mean : means) squares += (mean - centre) * (mean - centre);
  return std::sqrt(squares / (count - 1) / count);
}

using PlayEpisode = std::function<Measurements(const Setup&, std::uint64_t requests, Random)>;

Simulation play_episodes(const Bounds& bounds, const SimulationOptions& options,
                         std::uint64_t requests_per_episode, const PlayEpisode& play) {
  validate(bounds);
  validate(options.timing);
  if (options.samples == 0 || options.samples > max_samples) {
    throw InputError(fmt::format("--samples must be from 1 to {}", max_samples));
  }
  const Deadline deadline(options.limits);
  ThreadPool pool(options.limits.threads);
  const std::uint64_t episodes = (options.samples - 1) / requests_per_episode + 1;
  const std::uint64_t at_once = pool.size();

  Simulation result;
  std::vector<double> means;
  for (std::uint64_t first = 0; first < episodes; first += at_once) {
    result.cut_short = deadline.has_passed();
    if (result.cut_short) break;
    std::vector<Measurements> batch(std::min(at_once, episodes - first));
    pool.for_each(batch.size(), [&](std::size_t i) {
      const std::uint64_t requests =
          std::min(requests_per_episode, options.samples - (first + i) * requests_per_episode);
      Random random(options.seed, first + i);
      const auto views = static_cast<View>(requests + 2 * std::uint64_t{longest_wait});
      const Setup setup = draw_setup(random, bounds, views);
      batch[i] = play(setup, requests, random);
    });
    for (const Measurements& episode : batch) {
      result.measured += episode;
      if (episode.latency_views.samples() == requests_per_episode) {
        means.push_back(episode.latency_views.mean());
      }
    }
    if (options.on_progress) {
      options.on_progress(result.measured.latency_views.samples() + result.measured.uncommitted);
    }
  }
  result.standard_error = standard_error_of(means);
  result.seconds = deadline.elapsed().count();
  return result;
}

}  // namespace

// Short runs keep memory flat and the cores busy.
Simulation simulate(const Model& model, const Bounds& bounds, const SimulationOptions& options) {
  const Model rules_alone = model.with({});
  return play_episodes(
      bounds, options, 1000, [&](const Setup& setup, auto requests, Random random) {
        return Episode(rules_alone, setup, options.timing, requests, random).measurements();
      });
}

// A node may store its whole chain again in each view, so its runs are shorter still.
Simulation simulate(const nodes::Variant& node, const Bounds& bounds,
                    const SimulationOptions& options) {
  return play_episodes(bounds, options, 100, [&](const Setup& setup, auto requests, Random random) {
    return measure_node(*host_for(node), setup, options.timing, requests, random);
  });
}

}  // namespace beegees::timed
