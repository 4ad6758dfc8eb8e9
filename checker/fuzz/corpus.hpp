#pragma once

#include <unordered_map>

#include "checker/fuzz/run_observer.hpp"
#include "checker/fuzz/run_plan.hpp"

namespace beegees::fuzzing {

using CoverageKey = std::uint64_t;

/// A rough summary of a run after `view`: the branches that replicas stand on, how many stand on
/// each, how far each has got towards a commit, whether any replica has run ahead, and how far
/// commits lag after GST. It has no replica names and no view numbers. It only steers the search,
/// so no verdict rests on it.
CoverageKey coverage_key(const World& world, const RunObserver& observer, View view);

/// For each coverage key, how often runs have reached it, and a short way to get there.
class Corpus {
 public:
  /// The last view of a run whose state is worth keeping. A later one would make a long prefix.
  static constexpr View deepest_view = 64;

  /// Once it is full, it takes in no new state. Without a limit it stays under 1 GiB.
  explicit Corpus(std::optional<std::size_t> max_bytes);

  /// Takes in a run. `states` has its coverage key after each of its first views. Those before
  /// view `prefix_views` were only passed on the way through a prefix, which is no visit: nothing
  /// new was tried from them.
  void record(const RunPlan& plan, std::span<const CoverageKey> states, View prefix_views);

  /// A prefix that leads to a state that few runs have reached, or null if there is none yet.
  const RunPlan* pick_rare(Random& random) const;

  std::size_t states() const { return places_.size(); }

 private:
  struct Entry {
    std::uint64_t visits = 0;
    RunPlan prefix{};
  };

  std::size_t capacity_;
  std::unordered_map<CoverageKey, std::size_t> places_;
  std::vector<Entry> entries_;
};

}  // namespace beegees::fuzzing
