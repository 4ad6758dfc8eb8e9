#pragma once

#include <algorithm>

#include "core/block.hpp"

namespace beegees {

/// The votes that a leader has collected, by block. Equal sets of votes give equal tallies, in
/// whatever order they came.
class Tally {
 public:
  struct Entry {
    Block block{};
    ReplicaSet voters{};

    bool operator==(const Entry&) const = default;
    void hash(Hasher& hasher) const { hasher.add(block, voters); }
  };

  /// Returns everyone who has now voted for `block`.
  const ReplicaSet& add(ReplicaId voter, const Block& block) {
    auto entry = std::ranges::lower_bound(entries_, block.digest(), {},
                                          [](const Entry& held) { return held.block.digest(); });
    if (entry == entries_.end() || entry->block != block) entry = entries_.insert(entry, {block});
    entry->voters.insert(voter);
    return entry->voters;
  }

  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }

  bool operator==(const Tally&) const = default;
  void hash(Hasher& hasher) const { hasher.add(entries_); }

 private:
  SmallVector<Entry, 3> entries_;
};

}  // namespace beegees
