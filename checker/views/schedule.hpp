#pragma once

#include "checker/views/scope.hpp"

namespace beegees {

/// A view's place in the schedule. The turn of view 0 stands before every run.
struct Turn {
  const Setup* faults = nullptr;  ///< One of `Scope::placements`.
  View view = 0;
  ReplicaId leader = 0;
  std::optional<View> gst{};  ///< Set once it has come.
  bool guaranteed = false;    ///< It is after GST and its leader is honest.
  bool calm = false;          ///< So was the last, which succeeded. No honest timer fires between.

  bool has_byzantine_leader() const { return faults->byzantine.contains(leader); }
  /// Whether `replica` may give up the view before. Doing so only adds a New-view, so it does.
  bool follows_timeout_of(ReplicaId replica) const { return !calm || !faults->is_honest(replica); }
};

/// Every way in which the schedule can go on. `succeeded` is whether `last` was guaranteed and did
/// not stall.
std::vector<Turn> turns_after(const Scope& scope, const Turn& last, bool succeeded);

/// What the future needs to know of the schedule so far, apart from `role_in`.
Digest schedule_key(const Scope& scope, const Turn& turn, bool succeeded);

/// Replicas can trade places after `turn` only if they have the same role.
std::uint8_t role_in(const Scope& scope, const Turn& turn, ReplicaId replica);

}  // namespace beegees
