// Getting a replica that waits for others into a view, with honest and Byzantine mail.
#pragma once

#include "checker/model/timeouts.hpp"
#include "checker/model/world.hpp"

namespace beegees {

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
