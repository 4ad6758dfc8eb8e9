#pragma once

#include "core/protocol.hpp"

namespace beegees {

/// A replica together with the timers that it has set.
class Node {
 public:
  Node(const Protocol& protocol, ReplicaId id) : state_(protocol.initial(id)) {}

  /// Runs `step`, and keeps track of the timers in its effects.
  Effects handle(const Protocol& protocol, const Config& config, const Event& event);

  const ReplicaState& state() const { return state_; }
  /// The view whose timer is running, or 0.
  View view_timer() const { return view_timer_; }
  /// The views whose leader timers are running, in ascending order.
  const SmallVector<View, 2>& leader_timers() const { return leader_timers_; }
  bool is_armed(const Timer& timer) const;

  void hash(const Protocol& protocol, Hasher& hasher) const {
    protocol.hash(state_, hasher.add(view_timer_, leader_timers_));
  }

 private:
  void arm(const Timer& timer);
  void disarm(const Timer& timer);

  ReplicaState state_;
  View view_timer_ = 0;
  SmallVector<View, 2> leader_timers_;
};

/// The message in `effect`, if it sends one of type `M`.
template <class M>
const M* sent(const Effect& effect) {
  const auto* send = std::get_if<Send>(&effect);
  return send != nullptr ? std::get_if<M>(&send->message) : nullptr;
}

}  // namespace beegees
