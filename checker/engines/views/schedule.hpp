#pragma once

#include "checker/engines/views/scope.hpp"

namespace beegees {

/// A view's place in the schedule. That of view 0 stands before every run.
struct ScheduledView {
  const Setup* faults = nullptr;  ///< One of `Scope::placements`.
  View view = 0;
  ReplicaId leader = 0;
  std::optional<View> gst{};  ///< Set once it has come.
  bool guaranteed = false;    ///< It is after GST and its leader is honest.
  bool calm = false;          ///< So was the last, which succeeded. No honest timer fires between.

  bool has_byzantine_leader() const { return faults->byzantine.contains(leader); }
  /// Whether any of it is before GST.
  bool allows_restarts() const { return !gst || (gst == view && view > 1); }
  /// Whether `replica` may give up the view before. Doing so only adds a New-view, so it does.
  bool follows_timeout_of(ReplicaId replica) const { return !calm || !faults->is_honest(replica); }
};

/// Every way in which the schedule can go on. `succeeded` is whether `last` was guaranteed and did
/// not stall.
std::vector<ScheduledView> turns_after(const Scope& scope, const ScheduledView& last,
                                       bool succeeded);

/// The kinds of leader that a search can give a view.
struct PossibleLeaders {
  bool some_run_step;
  bool some_forge;
};

/// `view` is later than `turn`.
PossibleLeaders possible_leaders(const Scope& scope, const ScheduledView& turn, View view);

/// The keys of the states with at most so many views left may depend on the bound.
View horizon_of(const Scope& scope);

/// What the future needs to know of the schedule so far, apart from the roles of replicas.
Digest schedule_key(const Scope& scope, const ScheduledView& turn, bool succeeded,
                    std::size_t restarts_left);

/// GST changes nothing until an honest leader's view, but for how a proposal is labelled.
inline bool gst_waits_for_honest_leader(const Scope& scope) {
  return scope.bounds.gst.kind == GstPolicy::Kind::any && !scope.reads.has(Read::gst);
}

}  // namespace beegees
