#include "checker/model/actor.hpp"

#include <algorithm>

namespace beegees {
namespace {

void validate_anew(const Protocol& protocol, const Config& config, Message& message) {
  auto* proposal = std::get_if<Proposal>(&message);
  if (proposal == nullptr) return;
  const std::optional<Flaw> flaw = protocol.validate(config, proposal->block.content());
  if (flaw.has_value() == proposal->block.valid())
    proposal->block = Block(proposal->block.content(), flaw);
}

}  // namespace

Effects Actor::handle(const Protocol& protocol, const Config& config, const Event& event) {
  if (const auto* timer = std::get_if<Timer>(&event)) {
    disarm(*timer);
    replaced_[index_of(timer->kind)] = 0;  // It would have been ahead of this one in the queue.
  }
  Effects effects =
      is_restart(event) ? restart(protocol, config) : protocol.advance(config, state_, event);
  has_started_ = true;
  for (Effect& effect : effects) {
    if (const auto* set = std::get_if<SetTimer>(&effect)) arm(set->timer);
    if (const auto* cancelled = std::get_if<CancelTimer>(&effect)) cancel(cancelled->timer);
    if (auto* send = std::get_if<Send>(&effect)) validate_anew(protocol, config, send->message);
  }
  return effects;
}

Effects Actor::restart(const Protocol& protocol, const Config& config) {
  const Timer lost{Timer::Kind::view, std::exchange(view_timer_, 0)};
  // A leader that keeps all its mail has no cause to set these again, and would wait for ever.
  if (protocol.defines_restart()) leader_timers_.clear();
  replaced_ = {};
  return protocol.restart(config, state_, lost);
}

bool Actor::is_armed(const Timer& timer) const {
  if (timer.kind == Timer::Kind::view) return timer.view != 0 && timer.view == view_timer_;
  return std::ranges::binary_search(leader_timers_, timer.view);
}

SmallVector<Timer, 2> Actor::replaced_timers() const {
  SmallVector<Timer, 2> timers;
  for (const Timer::Kind kind : {Timer::Kind::view, Timer::Kind::leader}) {
    const Timer timer{kind, replaced_[index_of(kind)]};
    if (timer.view != 0 && !is_armed(timer)) timers.push_back(timer);
  }
  return timers;
}

void Actor::arm(const Timer& timer) {
  if (is_armed(timer)) return;
  if (timer.kind == Timer::Kind::view) {
    cancel({Timer::Kind::view, view_timer_});
    view_timer_ = timer.view;
  } else {
    leader_timers_.insert(std::ranges::lower_bound(leader_timers_, timer.view), timer.view);
  }
}

void Actor::cancel(const Timer& timer) {
  if (is_armed(timer)) replaced_[index_of(timer.kind)] = timer.view;
  disarm(timer);
}

void Actor::disarm(const Timer& timer) {
  if (!is_armed(timer)) return;
  if (timer.kind == Timer::Kind::view) {
    view_timer_ = 0;
  } else {
    leader_timers_.erase(std::ranges::lower_bound(leader_timers_, timer.view));
  }
}

bool synchronizes_own_views(const Protocol& protocol, std::size_t replicas) try {
  const Config config{replicas};
  Actor actor(protocol, 0);
  actor.handle(protocol, config, Start{});
  const Timer first{Timer::Kind::view, 1};
  if (!actor.is_armed(first)) return false;
  actor.handle(protocol, config, first);
  return actor.view_timer() <= first.view;
} catch (const detail::ProtocolError&) {
  return false;  // Any run will meet that again, and can show it.
}

}  // namespace beegees
