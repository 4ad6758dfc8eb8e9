#pragma once

#include "core/protocol.hpp"
#include "properties/run.hpp"

namespace beegees {

/// A replica together with the timers that it has set.
class Actor {
 public:
  Actor(const Protocol& protocol, ReplicaId id) : state_(protocol.initial(id)) {}

  /// Runs `step`, and keeps track of the timers in its effects. A second `Start` is a restart.
  /// No verdict travels with a block, so a proposal leaves with the one that a receiver would give.
  Effects handle(const Protocol& protocol, const Config& config, const Event& event);

  bool is_restart(const Event& event) const {
    return has_started_ && std::holds_alternative<Start>(event);
  }

  const ReplicaState& state() const { return state_; }
  /// The view whose timer is running, or 0.
  View view_timer() const { return view_timer_; }
  /// The views whose leader timers are running, in ascending order.
  const SmallVector<View, 2>& leader_timers() const { return leader_timers_; }
  bool is_armed(const Timer& timer) const;
  /// Whether `event` is the expiry of the view timer that is running.
  bool times_out_on(const Event& event) const;

  /// The last timer of each kind that the replica has replaced or cancelled. Its expiry may have
  /// been in the queue by then, so it can still come, once.
  SmallVector<Timer, 2> replaced_timers() const;
  bool may_still_fire(const Timer& timer) const {
    return timer.view != 0 && timer.view == replaced_[index_of(timer.kind)];
  }

  /// Replaced timers are left out. No engine fires them, and the audit tests that they do nothing.
  void hash(const Protocol& protocol, Hasher& hasher) const {
    protocol.hash(state_, hasher.add(view_timer_, leader_timers_));
  }
  Digest digest(const Protocol& protocol) const {
    Hasher hasher;
    hash(protocol, hasher);
    return hasher.finish();
  }

 private:
  static std::size_t index_of(Timer::Kind kind) { return static_cast<std::size_t>(kind); }

  Effects restart(const Protocol& protocol, const Config& config);
  void arm(const Timer& timer);
  void cancel(const Timer& timer);
  void disarm(const Timer& timer);

  ReplicaState state_;
  View view_timer_ = 0;
  std::array<View, 2> replaced_{};
  bool has_started_ = false;
  SmallVector<View, 2> leader_timers_;
};

inline bool is_view_timer(const Event& event) {
  const auto* timer = std::get_if<Timer>(&event);
  return timer != nullptr && timer->kind == Timer::Kind::view;
}

inline bool Actor::times_out_on(const Event& event) const {
  return is_view_timer(event) && is_armed(std::get<Timer>(event));
}

/// Whether a replica stays in its view after a timeout, until the mail of others moves it on.
bool synchronizes_own_views(const Protocol& protocol, std::size_t replicas);

}  // namespace beegees
