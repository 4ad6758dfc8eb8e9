#pragma once

#include "checker/engines/views/expansion_context.hpp"
#include "checker/engines/views/observation.hpp"

namespace beegees {

/// The start of a view: its leader is chosen, and the timers of the view before have fired.
struct ViewStart {
  ViewStart(const ExpansionContext& from, const ScheduledView& next);

  const ExpansionContext& context;
  ScheduledView turn;
  const Config& config;
  std::vector<Node> nodes;
  /// For this view, by position among the replicas.
  std::vector<std::optional<NewView>> new_views;
  Observations observations;
};

/// Fires the timers of `node` up to that of `view`.
Observations give_up(const Scope& scope, const Config& config, View view, ReplicaId replica,
                     Node& node);

/// Calls `fire` with each event that takes `node` to the start of `turn`. `fire` must handle it.
template <class Fire>
void bring_to(const ScheduledView& turn, ReplicaId replica, const Node& node, Fire fire) {
  if (turn.view == 1) fire(Start{});
  if (!turn.follows_timeout_of(replica)) return;
  while (node.view_timer() < turn.view) fire(Timer{Timer::Kind::view, node.view_timer()});
}

}  // namespace beegees
