#pragma once

// Reports, ranks and rivals matter only through the blocks that they let a leader make. Such a
// block is an *offer*. Near the bound, a key holds the offers and not their causes. So a state is
// dropped if another of its view leaves the adversary the same choices, however those came about.
//
// With at most three views left, a commit is of a block that is yet to be made, or at or below one
// that can be certified today. To commit anything in between takes a new block, a gap, a block with
// a QC across that gap, and a QC on that block: four views. Without a gap no fork limits a commit,
// which is the promise `commits-follow-qc`.
//
// The *skeleton* is the blocks that can get a QC, those that a commit can stop at, and those that
// properties mark. By the promise `only-rank-and-forks`, all that later views can tell of a new
// block is in terms of the skeleton:
//
// - In the last view: the block that its QC certifies and, if its leader is honest, its nearest
//   ancestor in the skeleton. The properties see nothing else of it.
// - A view earlier: both of those, whether its QC is on its parent, and the cap that limits what it
//   commits.
// - Two views earlier: also the cap for each higher QC that a child could carry. It may meet its
//   sibling as a rival, so the skeleton then holds each place where an offer leaves the chains of
//   the blocks that can get a QC, and where those part.
//
// Below, A has a QC, and U, V and W have none and carry the same one. Two replicas report A. The
// three states have one key, since a Byzantine replica can report what no other does:
//
//   A <- U (reported)         A <- U (unseen)          A <- V (reported) <- W (unseen)
//
// An offer needs reports that rank no higher than its parent. A replica that votes in a later view
// ranks above all of today's blocks, so it drops out. Call those that have not voted since the
// *laggards*. The key holds the offers for the next view, and for each set of laggards that this
// view can leave, who they are and the same again for the view after. Once they are too few to fill
// a quorum, nothing of today is left but the skeleton.
//
// Honest leaders have offers of their own. The reduction needs `byzantine-stand-in`, so they all
// lead after GST, and they keep the promise `materializes-highest`. Such a leader either certifies
// its parent from a quorum, or hears every honest replica and takes the highest QC that it can.
//
// `uncertified-blocks` limits how many unseen blocks a state may have. Here one that offers nothing
// new leaves the key as it was, so that limit is not used.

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
