#pragma once

#include <algorithm>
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
  explicit Corpus(std::optional<std::size_t> max_bytes) {
    constexpr std::size_t largest_entry =
        3 * sizeof(Entry) + deepest_view * (sizeof(ViewPlan) + sizeof(ReplicaId));
    if (max_bytes) capacity_ = std::min(capacity_, *max_bytes / largest_entry);
  }

  /// Takes in a run. `states` has its coverage key after each of its first views. Those before
  /// view `prefix_views` were only passed on the way through a prefix, which is no visit: nothing
  /// new was tried from them.
  void record(const RunPlan& plan, std::span<const CoverageKey> states, View prefix_views) {
    constexpr std::uint64_t visits_per_prefix = 32;

    for (View view = 1; view <= states.size(); ++view) {
      auto place = places_.find(states[view - 1]);
      if (place == places_.end()) {
        if (entries_.size() == capacity_) continue;
        place = places_.emplace(states[view - 1], entries_.size()).first;
        entries_.emplace_back();
      }
      Entry& entry = entries_[place->second];
      const bool is_visit = view >= prefix_views;
      entry.visits += is_visit ? 1 : 0;
      // A key hides much, so one prefix may be a dead end. Now and then try another.
      const std::size_t slack = is_visit && entry.visits % visits_per_prefix == 0 ? 3 : 0;
      if (entry.prefix.views.empty() || view < entry.prefix.views.size() + slack) {
        entry.prefix = PlanGenerator::prefix(plan, view);
      }
    }
  }

  /// A prefix that leads to a state that few runs have reached, or null if there is none yet.
  const RunPlan* pick_rare(Random& random) const {
    if (entries_.empty()) return nullptr;
    constexpr int contenders = 8;
    const Entry* rarest = &random.pick(entries_);
    for (int i = 1; i < contenders; ++i) {
      const Entry& entry = random.pick(entries_);
      if (entry.visits < rarest->visits) rarest = &entry;
    }
    return &rarest->prefix;
  }

  std::size_t states() const { return places_.size(); }

 private:
  struct Entry {
    std::uint64_t visits = 0;
    RunPlan prefix{};
  };

  std::size_t capacity_ = std::size_t{1} << 18;
  std::unordered_map<CoverageKey, std::size_t> places_;
  std::vector<Entry> entries_;
};

}  // namespace beegees::fuzzing
