#pragma once

#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "checker/nodes/catalog.hpp"
#include "checker/support/deadline.hpp"
#include "checker/timed/measurements.hpp"

namespace beegees::timed {

inline constexpr std::uint64_t max_samples = 1'000'000'000;

struct SimulationOptions {
  Timing timing{};
  std::uint64_t samples = 10'000;
  std::uint64_t seed = 1;
  Limits limits{};
  /// Gets the number of requests so far, always on the thread that called `simulate`.
  std::function<void(std::uint64_t)> on_progress{};
};

struct Simulation {
  Measurements measured{};
  /// The standard error of the mean latency in views. Neighbouring requests share their fate, so it
  /// comes from the spread between runs, and needs two of them.
  std::optional<double> standard_error{};
  bool cut_short = false;
  double seconds = 0;
};

/// Drives real replicas through independent runs of up to 1,000 requests each. Of `bounds` it reads
/// the replicas, the faults and the leaders, which are drawn uniformly from those that the policy
/// allows. For one seed, all but `seconds` is the same at any thread count.
Simulation simulate(const Model& model, const Bounds& bounds, const SimulationOptions& options);
/// Likewise for a node, in runs of up to 100 requests. It has its own timers.
Simulation simulate(const nodes::Variant& node, const Bounds& bounds,
                    const SimulationOptions& options);

/// What the paper says of the latency in views, with random leaders and crashes.
struct PaperLatency {
  std::string formula;
  double mean = 0;
  /// The highest that its own simulation met. It has one only for 33 faulty replicas of 100.
  std::optional<unsigned> worst{};
};

/// The paper has one formula for protocols that claim AHL, and one for the others.
PaperLatency paper_latency(const Model& model, const Bounds& bounds);

}  // namespace beegees::timed
