#pragma once

// Reports, ranks and rivals matter only through the blocks that they let a leader make. Such a
// block is an *offer*. Near the bound, a key holds the offers and not their causes. So a state is
// dropped if another of its view leaves the adversary the same choices, however those came about.
//
// By the promise `commits-follow-qc`, a QC on a block commits at most what that block's own QC
// certifies, and a rival lowers that only across a gap. So with at most three views left, a commit
// is of a block that is yet to be made, or at or below one that can be certified today. To stop
// anywhere in between takes four: a new block, a gap, a block with a QC across that gap, and a QC
// on that.
//
// The *skeleton* is the blocks that can get a QC, those that a commit can stop at, and those that
// properties mark. By the promise `only-rank-and-forks`, all that later views can tell of a new
// block is in terms of the skeleton. What that is depends on the view that it is made in:
//
// - The last: what its QC commits, or if a property is told of votes, the block that the QC is for.
//   If its leader is honest, also its nearest ancestor in the skeleton.
// - The last but one: the block that its QC is for, that ancestor, the cap that limits what a QC on
//   it commits, and what an honest leader's child of it can commit.
// - The last but two: also the cap for each higher QC that a child could carry. It may meet a block
//   of its own view as a rival, so the skeleton then holds each place where an offer leaves the
//   chains of the blocks that can get a QC, and where those chains part. The key also counts the
//   votes that New-views carry for each.
//
// Below, two replicas have voted for A and report it. The third has not, and reports U. All the
// blocks carry the same QC, which is for a block below A. Nobody has got V or W, and neither offers
// anything that A and U do not. So the three states have one key:
//
//   A <- U            A <- U <- W            A <- V <- U
//
// An offer needs reports that rank no higher than its parent. A replica that votes in a later view
// ranks above all of today's blocks, so it drops out. Call those that have not voted since the
// *laggards*. The key holds the offers for the next view, and for each set of laggards that this
// view can leave, who they are and the same again for the view after. Once they and the Byzantine
// replicas are too few for a quorum, nothing of today is left but the skeleton.
//
// Honest leaders have offers of their own. The reduction needs `byzantine-stand-in`, so they all
// lead after GST. By the promise `materializes-highest`, one that goes by New-views either
// certifies its parent from a quorum, or hears every honest replica and takes the highest QC that
// it can. For one that goes by votes, the key says which block those are for, with its note.
//
// `uncertified-blocks` limits how many unseen blocks a stored state may have. Here one that offers
// nothing new leaves the key as it was, so that limit is used only to skip steps in the last view.

#include "checker/engines/views/reductions/forget_past/cone_of_influence.hpp"

namespace beegees::offered_blocks {

/// The sets of laggards have to fit into the bits of one word.
inline constexpr std::size_t most_running_replicas = 6;

/// This reduction makes the keys of the states that have at most so many views left.
inline constexpr View reach = 3;

inline bool applies(const Scope& scope) { return scope.reductions.offered_blocks; }

/// The views that follow `view`, if they are within reach. Otherwise 0.
inline View views_left(const Scope& scope, View view) {
  const View left = scope.bounds.views.value_or(view) - view;
  return applies(scope) && left <= reach ? left : 0;
}

/// `state` has the marks and nothing else, and `context` is as for `canonical_key`. `roles` is in
/// the order of the replicas.
Digest key_of(const ViewEnd& end, std::span<const std::uint8_t> roles, AbstractState& state,
              const Digest& context);

}  // namespace beegees::offered_blocks
