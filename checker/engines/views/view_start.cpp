#include "checker/engines/views/view_start.hpp"

#include "checker/search/state_space.hpp"

namespace beegees {

ViewStart::ViewStart(const ExpansionContext& from, const ScheduledView& next)
    : context(from),
      turn(next),
      config(context.scope.configs[turn.leader]),
      nodes(context.snapshot.nodes),
      new_views(context.snapshot.replicas.size()) {
  for (std::size_t position = 0; position < new_views.size(); ++position) {
    const ReplicaId replica = context.snapshot.replicas[position].id;
    Node& node = nodes[replica];
    bring_to(turn, replica, node, [&](const Event& event) {
      const View before = node.view_timer();
      const Effects effects = node.handle(context.scope.protocol, config, event);
      if (node.view_timer() <= before) {
        throw UnsupportedState("the protocol does not start the next view's timer");
      }
      note_observations(replica, event, effects, observations);
      for (const Effect& effect : effects) {
        const auto* new_view = sent<NewView>(effect);
        if (new_view != nullptr && new_view->report.view == turn.view)
          new_views[position] = *new_view;
      }
    });
  }
}

}  // namespace beegees
