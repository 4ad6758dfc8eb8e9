#pragma once

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include <boost/container/flat_map.hpp>

#include "checker/support/random.hpp"

namespace beegees {

/// A rough summary of where a run has got to. It only steers the search.
using CoverageKey = std::uint64_t;

/// For each coverage key, how often runs have reached it, and a short way to get there. A `Plan`
/// has a `length()`, and a `prefix(length)` that is a plan too.
template <class Plan>
class Corpus {
 public:
  /// Once it is full, it takes in no new state. `prefix_bytes` is the most that a prefix owns.
  Corpus(std::size_t capacity, std::size_t prefix_bytes, std::optional<std::size_t> max_bytes)
      : capacity_(std::min(capacity,
                           max_bytes.value_or(SIZE_MAX) / (3 * sizeof(Entry) + prefix_bytes))) {}

  /// The first `length` parts of `plan` lead to `key`. A run that only passed it on the way through
  /// a prefix has paid it no visit: nothing new was tried from there. `nearness` follows from the
  /// key, and is higher the nearer that is to a violation.
  void record(CoverageKey key, const Plan& plan, std::size_t length, bool is_visit,
              std::uint32_t nearness = 0) {
    constexpr std::uint64_t visits_per_prefix = 32;

    auto place = places_.find(key);
    if (place == places_.end()) {
      if (entries_.size() == capacity_) return;
      place = places_.emplace(key, entries_.size()).first;
      if (nearness > 0) by_nearness_[nearness].push_back(entries_.size());
      entries_.emplace_back();
    }
    Entry& entry = entries_[place->second];
    entry.visits += is_visit ? 1 : 0;
    // A key hides much, so one prefix may be a dead end. Now and then try another.
    const std::size_t slack = is_visit && entry.visits % visits_per_prefix == 0 ? 3 : 0;
    if (entry.prefix.length() == 0 || length < entry.prefix.length() + slack)
      entry.prefix = plan.prefix(length);
  }

  /// A prefix that leads to a state that few runs have reached, or null if there is none yet.
  /// The more `contenders` it draws, the rarer.
  const Plan* pick_rare(Random& random, int contenders = 8) const {
    if (entries_.empty()) return nullptr;
    return cheapest(contenders, [&] { return &random.pick(entries_); }, &Entry::visits);
  }

  /// A prefix that leads near a violation, or null. The nearest states have the best chance,
  /// however few they are. Among equals, a prefix that is one part shorter is worth twice the
  /// visits.
  const Plan* pick_near(Random& random) const {
    if (by_nearness_.empty()) return nullptr;
    std::uint32_t level = 0;
    for (int draws = 4; draws > 0; --draws)
      level = std::max(level, random.below(by_nearness_.size()));
    const std::vector<std::size_t>& equals = by_nearness_.nth(level)->second;
    return cheapest(
        8, [&] { return &entries_[random.pick(equals)]; },
        [](const Entry& entry) {
          return std::ldexp(static_cast<double>(entry.visits + 16),
                            static_cast<int>(entry.prefix.length()));
        });
  }

  std::size_t states() const { return places_.size(); }

 private:
  struct Entry {
    std::uint64_t visits = 0;
    Plan prefix{};
  };

  static const Plan* cheapest(int contenders, const auto& draw, const auto& cost_of) {
    const Entry* best = draw();
    while (--contenders > 0) {
      const Entry* entry = draw();
      if (std::invoke(cost_of, *entry) < std::invoke(cost_of, *best)) best = entry;
    }
    return &best->prefix;
  }

  std::size_t capacity_;
  std::unordered_map<CoverageKey, std::size_t> places_;
  std::vector<Entry> entries_;
  boost::container::flat_map<std::uint32_t, std::vector<std::size_t>> by_nearness_;
};

}  // namespace beegees
