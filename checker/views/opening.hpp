#pragma once

#include "checker/views/deeds.hpp"
#include "checker/views/scene.hpp"

namespace beegees {

/// The start of a view: its leader is chosen, and the timers of the view before have fired.
struct Opening {
  Opening(const Scene& from, const Turn& next);

  const Scene& scene;
  Turn turn;
  const Config& config;
  std::vector<Node> nodes;
  /// For this view, by position among the stances.
  std::vector<std::optional<NewView>> new_views;
  Deeds deeds;
};

/// Calls `fire` with each event that takes `node` to the start of `turn`. `fire` must handle it.
template <class Fire>
void bring_to(const Turn& turn, ReplicaId replica, const Node& node, Fire fire) {
  if (turn.view == 1) fire(Start{});
  if (!turn.follows_timeout_of(replica)) return;
  while (node.view_timer() < turn.view) fire(Timer{Timer::Kind::view, node.view_timer()});
}

}  // namespace beegees
