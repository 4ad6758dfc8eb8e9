#include "checker/model/node.hpp"

#include <algorithm>

namespace beegees {

Effects Node::handle(const Protocol& protocol, const Config& config, const Event& event) {
  if (const auto* timer = std::get_if<Timer>(&event)) disarm(*timer);
  Effects effects = protocol.advance(config, state_, event);
  for (const Effect& effect : effects) {
    if (const auto* set = std::get_if<SetTimer>(&effect)) arm(set->timer);
    if (const auto* cancel = std::get_if<CancelTimer>(&effect)) disarm(cancel->timer);
  }
  return effects;
}

bool Node::is_armed(const Timer& timer) const {
  if (timer.kind == Timer::Kind::view) return timer.view != 0 && timer.view == view_timer_;
  return std::ranges::binary_search(leader_timers_, timer.view);
}

void Node::arm(const Timer& timer) {
  if (timer.kind == Timer::Kind::view) {
    view_timer_ = timer.view;
  } else if (!is_armed(timer)) {
    leader_timers_.insert(std::ranges::lower_bound(leader_timers_, timer.view), timer.view);
  }
}

void Node::disarm(const Timer& timer) {
  if (!is_armed(timer)) return;
  if (timer.kind == Timer::Kind::view) {
    view_timer_ = 0;
  } else {
    leader_timers_.erase(std::ranges::lower_bound(leader_timers_, timer.view));
  }
}

}  // namespace beegees
