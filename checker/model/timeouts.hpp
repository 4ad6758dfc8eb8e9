// How a replica is made to give views up, whether a timeout takes it to the next view or leaves it
// where it is.
#pragma once

#include <algorithm>

#include "checker/model/actor.hpp"
#include "checker/support/random.hpp"

namespace beegees {

/// Calls `fire` with the view timers up to that of `last`, for as long as each sets the next.
/// `fire` must hand them to `actor`. Returns whether the replica has got as far as `last`.
template <class Fire>
bool fire_timers_through(View last, const Actor& actor, Fire fire) {
  View fired = 0;
  while (actor.view_timer() > fired && actor.view_timer() <= last) {
    fired = actor.view_timer();
    fire(Timer{Timer::Kind::view, fired});
  }
  return std::max(fired, actor.view_timer()) >= last;
}

/// One of the timers that `actor` has replaced, and that may still fire.
inline std::optional<Timer> replaced_timer(const Actor& actor, Random& random) {
  SmallVector<Timer, 2> timers = actor.replaced_timers();
  return timers.empty() ? std::nullopt : std::optional(random.pick(timers));
}

/// The New-view for `view` that the replica would send if its timers fired now.
inline std::optional<NewView> next_new_view(const Protocol& protocol, const Config& config,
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
