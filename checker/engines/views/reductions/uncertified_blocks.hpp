#pragma once

// A block that can never get a QC gives a later leader an option: to build on it, or to show it as
// a rival. In the last two views, that option is all that matters about it.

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
