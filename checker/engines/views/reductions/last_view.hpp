#pragma once

// Nothing follows the last view, so all that matters there is what the properties see. The search
// skips a delivery that shows them nothing. It makes one block for each parent and QC, unless a
// property reads `rivals` or `counts`. It merges blocks that cause the same facts at every replica,
// unless a property is told of forged proposals or of timeouts.
//
// The states just before the last view need only be good for one more. Caps, rivals and forks
// decide only what a QC on a new block would commit, and such a QC takes yet another view. So with
// `forget-past`, these keys leave out caps, rivals, and the places where chains fork. They still
// say what each possible QC commits.
//
// Of the schedule, they hold only the next leader. If that is sure to be Byzantine, nobody will
// read the earlier votes in New-views, so those are dropped. If it is sure to be a running replica,
// the QCs that only the adversary could put together are dropped.

#include "checker/engines/views/reductions/forget_past/forget_past.hpp"
#include "checker/engines/views/reductions/narrow_reads.hpp"
#include "checker/search/state_space.hpp"

namespace beegees::last_view {

/// Whether the state that an expansion leaves can be ignored.
inline bool applies(const Scope& scope, Purpose purpose) {
  return scope.reductions.last_view && purpose == Purpose::judge;
}

/// Whether, on top of that, a block's outlook can be ignored.
inline bool merges_blocks(const Scope& scope, Purpose purpose) {
  return applies(scope, purpose) && !scope.has_open_views() &&
         narrow_reads::leaves_room(scope.reads, scope.reductions);
}

/// Whether reactions that show the properties the same are taken as one, within a replica and
/// between replicas. That pays only where blocks stay apart.
inline bool merges_reactions(const Scope& scope, Purpose purpose) {
  return merges_blocks(scope, purpose) && scope.reads.has(Read::chains);
}

/// Whether the properties can tell two valid blocks with one parent and QC apart.
inline bool sees_more_than_links(const Scope& scope) {
  return scope.reads.has(Read::rivals, Read::counts);
}

/// Whether a Byzantine block shows only in what replicas do on getting it.
inline bool sees_only_reactions(const Scope& scope) {
  return !scope.reads.has(Read::forged_proposals) && !scope.sees_timeouts();
}

/// Whether a state at the end of `view` need only be good for one more.
inline bool one_view_left(const Scope& scope, View view) {
  return scope.reductions.last_view && forget_past::applies(scope) &&
         scope.bounds.views == view + 1;
}

}  // namespace beegees::last_view
