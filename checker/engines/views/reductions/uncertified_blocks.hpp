#pragma once

// A block that did not get a quorum of votes in its view will never get a QC. If it is not below
// the floor, it still gives a later leader an *option*: to extend it, or to report it as a rival.
// Far from the bound, the exact tree of options matters, because a later commit can stop where two
// of their chains part.
//
// With at most two views left, it matters much less. A commit follows from a QC on some block C,
// and is at or below the block that C's own QC certifies. If C exists today, the key already says
// what a QC on it commits. Otherwise C is made in the next view, so its own QC is one that can be
// made today. Either way, the commit is at or below a block that can be certified today.
//
// So these keys hold a *skeleton*: the blocks that can get a QC, the blocks that those commit, the
// blocks that properties mark, and the forks that could lower a commit. Each option is attached to
// its nearest ancestor in the skeleton. It keeps only:
//
// - the block that its QC certifies;
// - who reports it, and how it ranks against the blocks that replicas report;
// - with two views left, its lowest cap and its possible rivals, where either would lower a commit.
//
// An option that no running replica reports is of use to the adversary alone. It is dropped if
// another option leads to the same blocks and ranks no lower, since the adversary can report that
// one instead. Below, every running replica reports A, which has a QC. U, V and W are unseen, and
// carry that QC. All three states get the key of the first:
//
//   A <- W             A <- U <- W            A <- U
//                                             ^
//                                             +---- V <- W
//
// Likewise, two new blocks in the last view but one count as one, if they differ only in which
// option they extend.
//
// With `unseen-blocks`, this also limits how many unseen blocks are worth having. Each block that
// is still to be made can use only so many. This is by the view that it is made in:
//
// - The last view but one: one as its parent, and one as the rival that forks lowest. Each takes
//   the report of another Byzantine replica.
// - The last view, by a running leader: one as its parent. After GST that leader hears every honest
//   replica, so that one must rank no lower than any of their reports.
// - The last view, by a Byzantine leader: one as its parent, and only if that allows a QC which no
//   other parent does. The properties see nothing else of this block.
//
// In a state with more than that, some unseen block goes unused whatever happens. So the run
// without that block covers it, and the state is not stored.
//
// Under the paper's rules, an unseen block can get a QC through votes for its children. It then
// stays in the skeleton until one view is left.
//
// None of this removes the need for `--equivocations`. Each view before the last two can double the
// number of unseen blocks that have a use, and the search still lists them one by one.

#include "checker/engines/views/reductions/forget_past/cone_of_influence.hpp"

namespace beegees::uncertified_blocks {

inline bool applies(const Scope& scope) { return scope.reductions.uncertified_blocks; }

/// This reduction makes the keys of the states that have at most so many views left.
inline constexpr View reach = 2;

/// The views that follow `view`, if they are within reach. Otherwise 0.
inline View views_left(const Scope& scope, View view) {
  const View left = scope.bounds.views.value_or(view) - view;
  return applies(scope) && left <= reach ? left : 0;
}

/// Fills in the blocks of `state`, which has its marks and replicas. `cone.views_left` is not 0.
void abstract(const ViewEnd& end, AbstractState& state);

/// The blocks that the next key can tell apart as parents of new ones. It includes genesis.
BlockMask distinct_parents(const Snapshot& snapshot, const ConeOfInfluence& cone,
                           const Memory& memory);

// A *claim* is a live block that only a Byzantine replica can report.

/// How many claims one run can need after `turn`.
std::size_t most_used_after(const Scope& scope, const ScheduledView& turn);
/// Whether one way to go on from `state` can need all of `claims`.
bool can_use_all(const ViewEnd& state, BlockMask claims);
/// The same for the ways that start with `next`.
bool can_use_all_from(const ViewEnd& state, const ScheduledView& next, BlockMask claims);

/// Whether a search has the key of `state`, even if it leaves out those with claims to spare.
bool is_sure_to_be_stored(const ViewEnd& state);

}  // namespace beegees::uncertified_blocks
