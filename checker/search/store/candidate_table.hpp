#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "checker/search/state_space.hpp"
#include "checker/support/pages.hpp"

namespace beegees::search {

/// The step that led to a state: the parent, counted from the first one whose successors are
/// still candidates, and the choice. Origins compare as the paths do.
using Origin = std::uint64_t;

inline constexpr std::uint64_t max_pending_parents = std::numeric_limits<std::uint32_t>::max();
constexpr Origin origin_of(std::uint64_t parent, Choice choice) { return parent << 32 | choice; }
constexpr std::uint64_t parent_of(Origin origin) { return origin >> 32; }
constexpr Choice choice_of(Origin origin) { return static_cast<Choice>(origin); }

/// A step's bid to be the one that names the state with this key. The least origin wins.
struct Candidate {
  static constexpr Origin vacant = std::numeric_limits<Origin>::max();

  Digest key{};
  Origin origin = vacant;
};

/// The top bits of a key pick its shard.
inline constexpr unsigned shard_bits = 7;
inline constexpr std::size_t shard_count = std::size_t{1} << shard_bits;
constexpr std::size_t shard_of(const Digest& key) { return key.high >> (64 - shard_bits); }

/// The least candidate for each key of one shard, in a table with linear probing.
class CandidateTable {
 public:
  void add(std::span<const Candidate> candidates) {
    grow_to_hold(size_ + candidates.size());
    for (const Candidate& candidate : candidates)
      __builtin_prefetch(&slots_[home_of(candidate.key)]);
    for (const Candidate& candidate : candidates) {
      Candidate& slot = slot_for(candidate.key);
      if (slot.origin == Candidate::vacant) ++size_;
      if (candidate.origin < slot.origin) slot = candidate;
    }
  }

  /// Empties the table, and returns its candidates by ascending key.
  BigVector<Candidate> take_sorted() {
    BigVector<Candidate> candidates = std::exchange(slots_, {});
    size_ = 0;
    std::erase_if(candidates,
                  [](const Candidate& candidate) { return candidate.origin == Candidate::vacant; });
    std::ranges::sort(candidates, {}, &Candidate::key);
    return candidates;
  }

  std::size_t size() const { return size_; }
  std::size_t bytes() const { return slots_.size() * sizeof(Candidate); }

 private:
  // Homes rise with the keys, so growing and sorting both sweep through memory in order.
  std::size_t home_of(const Digest& key) const {
    return static_cast<std::size_t>(__uint128_t{key.high << shard_bits} * slots_.size() >> 64);
  }

  Candidate& slot_for(const Digest& key) {
    std::size_t at = home_of(key);
    while (slots_[at].origin != Candidate::vacant && slots_[at].key != key) {
      if (++at == slots_.size()) at = 0;
    }
    return slots_[at];
  }

  // Between 53% and 80% of the slots are in use: 30 to 45 bytes a candidate.
  void grow_to_hold(std::size_t count) {
    if (count * 5 <= slots_.size() * 4) return;
    const BigVector<Candidate> old =
        std::exchange(slots_, BigVector<Candidate>(count * 15 / 8 + 1));
    for (const Candidate& candidate : old) {
      if (candidate.origin != Candidate::vacant) slot_for(candidate.key) = candidate;
    }
  }

  BigVector<Candidate> slots_;
  std::size_t size_ = 0;
};

}  // namespace beegees::search
