#pragma once

#include "checker/engines/views/snapshot.hpp"

namespace beegees {

/// The blocks that later views can still use, by the way in which they can use them. Without
/// `Reductions::forget_past` nothing is ruled out but for lack of votes.
struct ConeOfInfluence {
  ConeOfInfluence(const Scope& scope, const BlockTree& tree,
                  std::span<const AbstractReplica> replicas, const ScheduledView& turn);

  /// Only one view is left, so nothing matters that would shape a new block's `Outlook`.
  bool one_view_left;
  /// As `uncertified_blocks::views_left` gives it.
  View views_left;
  PossibleLeaders leaders;    ///< In any view that is left.
  BlockMask current = 0;      ///< Of the view that has just ended.
  BlockMask certifiable = 0;  ///< The adversary has the votes for a QC.
  BlockMask live = 0;         ///< A report of it is more than filler.
  BlockMask parents = 0;      ///< It can be the parent of a later block.
  BlockMask spanned = 0;      ///< It is on a parent's chain, above the lowest QC allowed there.
  BlockMask targets = 0;      ///< A later block can carry a QC on it.
  BlockMask open = 0;         ///< An honest leader can make that QC from what New-views carry.
  // Only where views are open:
  BlockMask shown = 0;  ///< A block that may yet arrive holds a QC on it.
  BlockMask late = 0;   ///< A QC on it may yet arrive, however old it is.
};

/// A state at the end of a view, without its real blocks and replicas.
struct ViewEnd {
  const Scope& scope;
  const ScheduledView& turn;
  const BlockTree& tree;
  std::span<const AbstractReplica> replicas;
  ConeOfInfluence cone{scope, tree, replicas, turn};

  static ViewEnd of(const Scope& scope, const Snapshot& snapshot) {
    return {scope, snapshot.turn, snapshot.tree, as_span(snapshot.replicas)};
  }
};

/// A view in the high half and, where the protocol breaks ties so, the view of the certified block.
using Rank = std::uint64_t;
inline constexpr unsigned rank_shift = 32;

inline Rank rank_of(const Scope& scope, const BlockTree& tree, BlockIndex block) {
  const bool breaks_ties = scope.traits.promises.parent_floor == Promises::Floor::ranked_reports;
  return Rank{tree[block].view} << rank_shift |
         (breaks_ties ? tree[tree[block].certified].view : 0);
}

inline BlockMask reported_by(std::span<const AbstractReplica> replicas) {
  BlockMask reported = 0;
  for (const AbstractReplica& replica : replicas) reported |= only(replica.reported);
  return reported;
}

/// The blocks that a replica's next New-view helps to certify.
inline BlockMask vouched_by(const Scope& scope, const BlockTree& tree,
                            const AbstractReplica& replica) {
  if (scope.traits.reported != Traits::Reported::latest_vote) return 0;
  const BlockMask votes = only(replica.reported) | replica.earlier_votes;
  return scope.traits.counts_descendant_votes ? tree.chains(votes) : votes;
}

/// How many replicas' next New-views help to certify `block`, up to a quorum.
inline std::size_t vouchers_of(const ViewEnd& end, BlockIndex block) {
  std::size_t count = 0;
  for (const AbstractReplica& replica : end.replicas)
    count += vouched_by(end.scope, end.tree, replica) >> block & 1U;
  return std::min(count, end.scope.quorum);
}

/// Where keys only count votes, no replica may drop one that is of use. It drops those at or below
/// the `threshold` of a block that it sees certified.
inline void require_pooled_votes(const ViewEnd& end, View threshold) {
  const BlockMask open = end.cone.open;
  if (open != 0 && end.tree[*EachOf{open}].view <= threshold)
    throw UnsupportedState("the protocol drops votes that its promises say it still needs");
}

/// The blocks that all of a replica's votes, however old, help to certify.
inline BlockMask supported_by(const Scope& scope, const BlockTree& tree,
                              const AbstractReplica& replica) {
  return scope.traits.counts_descendant_votes ? tree.chains(replica.voted) : replica.voted;
}

/// `blocks`, and every block at which their chains part.
inline BlockMask with_forks(const BlockTree& tree, BlockMask blocks) {
  BlockMask closure = blocks;
  BlockMask seen = 0;
  for (const BlockIndex block : EachOf{blocks}) {
    if (seen != 0) closure |= only(newest(seen & tree.chain(block)));
    seen |= tree.chain(block);
  }
  return closure;
}

}  // namespace beegees
