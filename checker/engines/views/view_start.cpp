#include "checker/engines/views/view_start.hpp"

#include "checker/search/state_space.hpp"

namespace beegees {
namespace {

Effects advance_timer(const Scope& scope, const Config& config, ReplicaId replica, Node& node,
                      const Event& event, Observations& observations) {
  const View before = node.view_timer();
  Effects effects = take_step(scope, config, replica, node, event, observations);
  if (node.view_timer() <= before) {
    throw UnsupportedState("the protocol does not start the next view's timer");
  }
  return effects;
}

}  // namespace

Observations give_up(const Scope& scope, const Config& config, View view, ReplicaId replica,
                     Node& node) {
  Observations observations;
  while (node.view_timer() <= view) {
    const Timer timer{Timer::Kind::view, node.view_timer()};
    advance_timer(scope, config, replica, node, timer, observations);
  }
  return observations;
}

ViewStart::ViewStart(const ExpansionContext& from, const ScheduledView& next)
    : context(from),
      turn(next),
      config(context.scope.configs[turn.leader]),
      nodes(context.snapshot.nodes),
      new_views(context.snapshot.replicas.size()) {
  for (std::size_t position = 0; position < new_views.size(); ++position) {
    const ReplicaId replica = context.snapshot.replicas[position].id;
    Node& node = nodes[replica];
    // Timeouts that ended the view before have been told with it.
    Observations told;
    const bool is_told = context.snapshot.replicas[position].has_timed_out;
    bring_to(turn, replica, node, [&](const Event& event) {
      const Effects effects =
          advance_timer(context.scope, config, replica, node, event, is_told ? told : observations);
      for (const Effect& effect : effects) {
        const auto* new_view = sent<NewView>(effect);
        if (new_view != nullptr && new_view->report.view == turn.view)
          new_views[position] = *new_view;
      }
    });
  }
}

}  // namespace beegees
