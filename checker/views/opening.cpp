#include "checker/views/opening.hpp"

namespace beegees {

Opening::Opening(const Scene& from, const Turn& next)
    : scene(from),
      turn(next),
      config(scene.scope.configs[turn.leader]),
      nodes(scene.snapshot.nodes),
      new_views(scene.snapshot.stances.size()) {
  for (std::size_t position = 0; position < new_views.size(); ++position) {
    const ReplicaId replica = scene.snapshot.stances[position].id;
    Node& node = nodes[replica];
    bring_to(turn, replica, node, [&](const Event& event) {
      const View before = node.view_timer();
      const Effects effects = node.handle(scene.scope.protocol, config, event);
      if (node.view_timer() <= before) {
        throw std::logic_error("the protocol does not start the next view's timer");
      }
      note_deeds(replica, event, effects, deeds);
      for (const Effect& effect : effects) {
        const auto* new_view = sent<NewView>(effect);
        if (new_view != nullptr && new_view->report.view == turn.view)
          new_views[position] = *new_view;
      }
    });
  }
}

}  // namespace beegees
