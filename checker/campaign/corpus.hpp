#pragma once

#include <algorithm>
#include <unordered_map>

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
  /// a prefix has paid it no visit: nothing new was tried from there.
  void record(CoverageKey key, const Plan& plan, std::size_t length, bool is_visit) {
    constexpr std::uint64_t visits_per_prefix = 32;

    auto place = places_.find(key);
    if (place == places_.end()) {
      if (entries_.size() == capacity_) return;
      place = places_.emplace(key, entries_.size()).first;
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
  const Plan* pick_rare(Random& random) const {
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
    Plan prefix{};
  };

  std::size_t capacity_;
  std::unordered_map<CoverageKey, std::size_t> places_;
  std::vector<Entry> entries_;
};

}  // namespace beegees
