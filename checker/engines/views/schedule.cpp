#include "checker/engines/views/schedule.hpp"

#include <algorithm>
#include <utility>

#include "checker/engines/views/reductions/any_leader.hpp"
#include "checker/engines/views/reductions/byzantine_stand_in.hpp"
#include "checker/engines/views/reductions/last_view.hpp"
#include "checker/engines/views/reductions/offered_blocks/offered_blocks.hpp"
#include "checker/engines/views/reductions/symmetry.hpp"
#include "checker/engines/views/reductions/uncertified_blocks.hpp"

namespace beegees {
namespace {

using Policy = LeaderPolicy::Kind;

enum class Kind : std::uint8_t { honest, crashed, byzantine };

Kind kind_of(const Setup& faults, ReplicaId replica) {
  if (faults.byzantine.contains(replica)) return Kind::byzantine;
  return faults.crashed.contains(replica) ? Kind::crashed : Kind::honest;
}

std::size_t count_of(const Bounds& bounds, Kind kind) {
  if (kind == Kind::byzantine) return bounds.byzantine;
  return kind == Kind::crashed ? bounds.crashed
                               : bounds.replicas - bounds.byzantine - bounds.crashed;
}

/// The length of a fixed schedule's cycle, or 0 if leaders are chosen freely.
View period_of(const Bounds& bounds) {
  if (bounds.leaders.kind == Policy::list) return static_cast<View>(bounds.leaders.list.size());
  return bounds.leaders.kind == Policy::round_robin ? static_cast<View>(bounds.replicas) : 0;
}

ReplicaSet leaders_worth_trying(const Scope& scope, const ScheduledView& last) {
  ReplicaSet leaders;
  std::array<bool, 3> has_kind{};
  for (const ReplicaId leader :
       scope.bounds.leaders.candidates(scope.bounds.replicas, last.view + 1, last.leader)) {
    const Kind kind = kind_of(*last.faults, leader);
    const bool stands_for_all = kind == Kind::byzantine ? symmetry::orders_byzantine_replicas(scope)
                                                        : any_leader::one_leads_for_all(scope);
    const bool is_repeat = std::exchange(has_kind.at(static_cast<std::size_t>(kind)), true);
    if (!is_repeat || !stands_for_all) leaders.insert(leader);
  }
  return leaders;
}

SmallVector<std::optional<View>, 2> gst_choices(const Scope& scope, const ScheduledView& last,
                                                bool leader_is_honest) {
  const GstPolicy& policy = scope.bounds.gst;
  const View view = last.view + 1;
  if (last.gst || policy.kind == GstPolicy::Kind::never) return {last.gst};
  if (policy.kind == GstPolicy::Kind::fixed) {
    return {view == policy.view ? std::optional(view) : std::nullopt};
  }
  if (!leader_is_honest && gst_waits_for_honest_leader(scope)) return {std::nullopt};
  return {view, std::nullopt};
}

/// For how many more views a state at the end of `view` need be good, or 0 for any number.
View views_that_keys_cover(const Scope& scope, View view) {
  if (offered_blocks::applies(scope)) return offered_blocks::views_left(scope, view);
  return last_view::one_view_left(scope, view) ? 1 : uncertified_blocks::views_left(scope, view);
}

void add_coming_leaders(const Scope& scope, const ScheduledView& turn, Hasher& hasher) {
  const Bounds& bounds = scope.bounds;
  const View period = period_of(bounds);
  const View left = views_that_keys_cover(scope, turn.view);
  const View foreseen = left != 0 ? std::min(period, left) : period;
  for (View ahead = 1; ahead <= foreseen; ++ahead) {
    const ReplicaId leader =
        *bounds.leaders.candidates(bounds.replicas, turn.view + ahead, turn.leader).begin();
    hasher.add(kind_of(*turn.faults, leader), any_leader::one_leads_for_all(scope) ? 0 : leader);
  }
  if (bounds.leaders.kind != Policy::rotating) return;
  const Kind kind = kind_of(*turn.faults, turn.leader);
  if (symmetry::names_replicas(scope)) {
    hasher.add(turn.leader);
  } else if (count_of(bounds, kind) == 1) {
    hasher.add(kind);  // Otherwise another of its kind can lead next.
  }
}

}  // namespace

std::vector<ScheduledView> turns_after(const Scope& scope, const ScheduledView& last,
                                       bool succeeded) {
  std::vector<ScheduledView> turns;
  for (const ReplicaId leader : leaders_worth_trying(scope, last)) {
    const Kind kind = kind_of(*last.faults, leader);
    for (const std::optional<View>& gst : gst_choices(scope, last, kind == Kind::honest)) {
      const bool guaranteed = gst && kind == Kind::honest;
      const ScheduledView turn{last.faults, last.view + 1, leader,
                               gst,         guaranteed,    guaranteed && succeeded};
      if (!byzantine_stand_in::covers(scope, turn)) turns.push_back(turn);
    }
  }
  return turns;
}

PossibleLeaders possible_leaders(const Scope& scope, const ScheduledView& turn, View view) {
  const Bounds& bounds = scope.bounds;
  std::size_t leaders = bounds.replicas;
  std::size_t forgers = bounds.byzantine;
  if (period_of(bounds) != 0) {
    const ReplicaSet leader = bounds.leaders.candidates(bounds.replicas, view, turn.leader);
    leaders = 1;
    forgers = turn.faults->byzantine.includes(leader) ? 1 : 0;
  } else if (bounds.leaders.kind == Policy::rotating && view == turn.view + 1 && view > 1) {
    leaders -= 1;
    forgers -= turn.has_byzantine_leader() ? 1U : 0U;
  }
  return {scope.has_honest_leaders && leaders > forgers, forgers > 0};
}

View horizon_of(const Scope& scope) {
  if (offered_blocks::applies(scope)) return offered_blocks::reach;
  return uncertified_blocks::applies(scope) ? uncertified_blocks::reach : 1;
}

Digest schedule_key(const Scope& scope, const ScheduledView& turn, bool succeeded,
                    std::size_t restarts_left) {
  const bool awaits_fixed_gst = !turn.gst && scope.bounds.gst.kind == GstPolicy::Kind::fixed;
  const bool forgets_numbers = forget_past::forgets_view_numbers(scope) && !awaits_fixed_gst;
  Hasher hasher;
  hasher.add(forgets_numbers ? 0 : turn.view, turn.gst.has_value(), succeeded,
             static_cast<std::uint8_t>(views_that_keys_cover(scope, turn.view)));
  add_coming_leaders(scope, turn, hasher);
  if (restarts_left > 0 && !turn.gst) hasher.add(restarts_left);
  return hasher.finish();
}

}  // namespace beegees
