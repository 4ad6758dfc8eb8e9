// How a replica is made to give views up, whether a timeout takes it to the next view or leaves it
// where it is.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "checker/model/world.hpp"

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

/// The New-view for `view` that the replica would send if its timers fired now.
std::optional<NewView> next_new_view(const Protocol& protocol, const Config& config,
                                     ReplicaId replica, Actor actor, View view);

/// Mail that takes a replica into `view`, where timeouts do not. It tells the replica of as few QCs
/// as it can. Empty if there is none.
std::vector<Event> catch_up_mail(const World& world, ReplicaId replica, View view);

/// Brings a replica that waits for others into `view`, if need be by their timeouts. `act` is
/// called with each input, and hands it to the world.
void catch_up(const World& world, ReplicaId replica, View view,
              const std::function<void(const Input&)>& act);

/// Calls `act` with the inputs that make `replica` give up the views through `last`.
template <class Act>
void give_up_through(View last, const World& world, ReplicaId replica, Act act) {
  const Actor& actor = world.actor(replica);
  const auto give = [&](const Event& timer) { act(Input{replica, timer}); };
  if (fire_timers_through(last, actor, give)) return;
  // It may be GST that holds the replica back.
  if (world.objection(Input{replica, Timer{Timer::Kind::view, actor.view_timer()}})) return;
  catch_up(world, replica, last, act);
  if (actor.view_timer() == last) fire_timers_through(last, actor, give);
}

}  // namespace beegees
