#pragma once

#include "checker/views/block_tree.hpp"
#include "checker/views/schedule.hpp"
#include "checker/world/monitor.hpp"
#include "checker/world/node.hpp"

namespace beegees {

/// A running replica's `Sketch` and the votes that it has signed, in terms of a `BlockTree`.
struct Stance {
  ReplicaId id = 0;
  BlockIndex reported = genesis_index;
  BlockIndex lock = genesis_index;
  BlockIndex committed = genesis_index;
  BlockMask earlier_votes = 0;
  BlockMask voted = 0;
};

/// One for each running replica, by ascending id.
using Stances = SmallVector<Stance, 7>;

template <class T, std::size_t InPlace>
std::span<const T> as_span(const SmallVector<T, InPlace>& values) {
  return {values.data(), values.size()};
}

/// Brings all but `voted` up to date. `blocks` holds every block that the replica has seen.
void redraw(Stance& stance, const Scope& scope, const Node& node, std::span<const Block> blocks);

/// A run at the end of a view: all its votes are cast, and none of its timers has fired.
struct Snapshot {
  Turn turn{};
  bool succeeded = false;     ///< The view was guaranteed, and did not stall.
  std::vector<Node> nodes{};  ///< By replica id.
  Stances stances{};
  std::vector<Block> blocks{Block{}};
  BlockTree tree{};
  Monitor monitor;

  /// Before any replica has started.
  static Snapshot initial(const Scope& scope, const Setup& faults);

  /// The fullest QC that the adversary can make of votes for `block` itself.
  Certificate direct_certificate(BlockIndex block) const;
  /// The same, with votes for descendants from those who are missing.
  Certificate indirect_certificate(BlockIndex block) const;
};

}  // namespace beegees
