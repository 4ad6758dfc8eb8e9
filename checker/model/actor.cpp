#include "checker/model/actor.hpp"

#include <algorithm>

namespace beegees {

Effects Actor::handle(const Protocol& protocol, const Config& config, const Event& event) {
  if (const auto* timer = std::get_if<Timer>(&event)) disarm(*timer);
  Effects effects =
      is_restart(event) ? restart(protocol, config) : protocol.advance(config, state_, event);
  has_started_ = true;
  for (const Effect& effect : effects) {
    if (const auto* set = std::get_if<SetTimer>(&effect)) arm(set->timer);
    if (const auto* cancel = std::get_if<CancelTimer>(&effect)) disarm(cancel->timer);
  }
  return effects;
}

Effects Actor::restart(const Protocol& protocol, const Config& config) {
  const Timer lost{Timer::Kind::view, std::exchange(view_timer_, 0)};
  // A leader that keeps all its mail has no cause to set these again, and would wait for ever.
  if (protocol.defines_restart()) leader_timers_.clear();
  return protocol.restart(config, state_, lost);
}

bool Actor::is_armed(const Timer& timer) const {
  if (timer.kind == Timer::Kind::view) return timer.view != 0 && timer.view == view_timer_;
  return std::ranges::binary_search(leader_timers_, timer.view);
}

void Actor::arm(const Timer& timer) {
  if (timer.kind == Timer::Kind::view) {
    view_timer_ = timer.view;
  } else if (!is_armed(timer)) {
    leader_timers_.insert(std::ranges::lower_bound(leader_timers_, timer.view), timer.view);
  }
}

void Actor::disarm(const Timer& timer) {
  if (!is_armed(timer)) return;
  if (timer.kind == Timer::Kind::view) {
    view_timer_ = 0;
  } else {
    leader_timers_.erase(std::ranges::lower_bound(leader_timers_, timer.view));
  }
}

bool synchronizes_own_views(const Protocol& protocol, std::size_t replicas) {
  const Config config{replicas};
  Actor actor(protocol, 0);
  actor.handle(protocol, config, Start{});
  const Timer first{Timer::Kind::view, 1};
  if (!actor.is_armed(first)) return false;
  actor.handle(protocol, config, first);
  return actor.view_timer() <= first.view;
}

}  // namespace beegees
