#include "checker/model/timeouts.hpp"

namespace beegees {

std::optional<NewView> next_new_view(const Protocol& protocol, const Config& config,
                                     ReplicaId replica, Actor actor, View view) {
  std::optional<NewView> found;
  fire_timers_through(view - 1, actor, [&](const Event& timer) {
    for (const Effect& effect : actor.handle(protocol, config, timer)) {
      const auto* new_view = signed_by<NewView>(replica, effect);
      if (new_view != nullptr && new_view->report.view == view) found = *new_view;
    }
  });
  return found;
}

}  // namespace beegees
