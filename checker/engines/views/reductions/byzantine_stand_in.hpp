#pragma once

// Take a view in which GST guarantees nothing, and whose leader is not Byzantine. That leader
// builds its block from signatures that the adversary has too. So a Byzantine leader could make the
// same block, and show it to the same replicas. Unless a property reads who led, it cannot tell the
// difference.
//
// So under `--leaders all`, only Byzantine replicas lead such views. This is why counterexamples
// often have one leader throughout.
//
// It also shrinks the key. The honest leaders that are left all lead after GST, so they hear every
// honest replica before their timer fires. They propose sooner only if they can certify the parent,
// and the votes for the parent are reports, which the key holds. So for an older block it matters
// how many replicas carry a vote for it, but not which. The key holds just the count.
//
// That would be wrong if a replica could drop a vote that is still of use. The promises rule that
// out, and the search checks it in every state. The count is not used with crashes or restarts.

#include "checker/engines/views/schedule.hpp"

namespace beegees::byzantine_stand_in {

/// Whether the same view with a Byzantine leader covers `turn`.
inline bool covers(const Scope& scope, const ScheduledView& turn) {
  return scope.reductions.byzantine_stand_in && !turn.guaranteed && !turn.has_byzantine_leader();
}

inline bool leaves_honest_leaders(const Scope& scope) {
  return !scope.reductions.byzantine_stand_in || scope.bounds.gst.kind != GstPolicy::Kind::never;
}

inline bool leaves_only_guaranteed_leaders(const Scope& scope) {
  return scope.reductions.byzantine_stand_in;
}

/// The leaders that are left hear every honest replica, so only the number of votes matters.
inline bool pools_votes(const Scope& scope, const Reductions& reductions) {
  const Promises& promises = scope.traits.promises;
  const bool quorums_share_a_running_replica =
      2 * scope.quorum > scope.bounds.replicas + scope.bounds.byzantine;
  return reductions.byzantine_stand_in && scope.bounds.crashed == 0 && scope.bounds.restarts == 0 &&
         !scope.reads.has(Read::sketches, Read::counts) && quorums_share_a_running_replica &&
         scope.traits.carries_earlier_votes && !scope.traits.counts_descendant_votes &&
         promises.materializes_highest && promises.qc_never_regresses &&
         promises.parent_floor == Promises::Floor::ranked_reports;
}

}  // namespace beegees::byzantine_stand_in
