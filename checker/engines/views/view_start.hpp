#pragma once

#include "checker/engines/views/expansion_context.hpp"
#include "checker/engines/views/observation.hpp"
#include "checker/model/timeouts.hpp"

namespace beegees {

/// The start of a view: its leader is chosen, and the timers of the view before have fired.
struct ViewStart {
  ViewStart(const ExpansionContext& from, const ScheduledView& next);

  ViewStart(const ViewStart&) = delete;
  ViewStart& operator=(const ViewStart&) = delete;

  /// How often replicas may restart in this view.
  std::size_t restarts() const {
    return turn.allows_restarts() ? context.snapshot.restarts_left : 0;
  }
  /// Whether there is more to a replica's view than the view's own blocks.
  bool searches_replicas() const { return context.scope.has_open_views() || restarts() > 0; }
  bool has_overtaken_replica() const;
  /// Where views are open, a block's validity does not say who votes for it. This does.
  Digest reception_of(const BlockContent& block, const std::optional<Flaw>& flaw) const;

  const ExpansionContext& context;
  ScheduledView turn;
  /// Where views are open, a late message can make a replica ask who led its view.
  const Config with_past_leaders;
  const Config& config;
  std::vector<Actor> actors;
  /// For this view, by position among the replicas.
  std::vector<std::optional<NewView>> new_views;
  Observations observations;
  /// If not, a replica was overtaken in a way that this view's leader rules out.
  bool is_possible = true;

 private:
  void time_out(std::size_t position);
  void overtake(const AbstractReplica& replica);
};

/// Fires the timers of `actor` up to that of `view`.
Observations give_up(const Scope& scope, const Config& config, View view, ReplicaId replica,
                     Actor& actor);

/// Calls `fire` with each event that takes `actor` to the start of `turn`. `fire` must handle it.
template <class Fire>
void bring_to(const Scope& scope, const ScheduledView& turn, ReplicaId replica, const Actor& actor,
              Fire fire) {
  if (turn.view == 1) fire(Start{});
  const bool is_behind =
      scope.assumptions.synchronizes_own_views && actor.view_timer() + 1 < turn.view;
  if (turn.follows_timeout_of(replica) && !is_behind)
    fire_timers_through(turn.view - 1, actor, fire);
}

}  // namespace beegees
