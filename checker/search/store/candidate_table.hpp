#pragma once

#include <limits>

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
  void add(std::span<const Candidate> candidates);
  /// Empties the table, and returns its candidates by ascending key.
  BigVector<Candidate> take_sorted();

  std::size_t size() const { return size_; }
  std::size_t bytes() const { return slots_.size() * sizeof(Candidate); }

 private:
  std::size_t home_of(const Digest& key) const;
  Candidate& slot_for(const Digest& key);
  void grow_to_hold(std::size_t count);

  BigVector<Candidate> slots_;
  std::size_t size_ = 0;
};

}  // namespace beegees::search
