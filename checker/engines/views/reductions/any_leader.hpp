#pragma once

// If a proposal depends only on the leader's mail, every honest replica would make the same
// proposals. So one of them leads for all. A fixed schedule then enters the key only as a sequence
// of honest, crashed and Byzantine leaders.

#include "checker/engines/views/schedule.hpp"

namespace beegees::any_leader {

/// Whether one honest replica leads for all the honest ones, and one crashing replica likewise.
inline bool one_leads_for_all(const Scope& scope) { return scope.reductions.any_leader; }

/// Whether a fixed schedule tells `replica` apart from the others.
inline bool is_named_by_schedule(const Scope& scope, ReplicaId replica) {
  const LeaderPolicy& leaders = scope.bounds.leaders;
  return !one_leads_for_all(scope) && (leaders.kind == LeaderPolicy::Kind::round_robin ||
                                       std::ranges::count(leaders.list, replica) > 0);
}

/// Whether it matters that `replica` cannot lead the view after `turn`.
inline bool sits_out(const Scope& scope, const ScheduledView& turn, ReplicaId replica) {
  return !one_leads_for_all(scope) && scope.bounds.leaders.kind == LeaderPolicy::Kind::rotating &&
         replica == turn.leader;
}

}  // namespace beegees::any_leader
