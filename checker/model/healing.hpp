// What becomes of a run if GST comes now: what has not arrived is lost, the faulty replicas fall
// silent, and from here on every message arrives before the next timeout.
#pragma once

#include "checker/model/world.hpp"

namespace beegees {

/// Within so many timeouts each, the honest replicas have to get to a view that none has been in.
inline constexpr unsigned healing_timeouts = 8;

struct Healing {
  View goal = 0;              ///< That view.
  ReplicaSet stuck{};         ///< Those that do not get there.
  std::vector<View> views{};  ///< By replica, where it is at the end.

  /// For one that has left some stuck.
  std::string in_words() const;
};

/// Leaves `world` as it is. Appends the inputs to `transcript`, if there is one.
Healing heal(const World& world, std::vector<Input>* transcript = nullptr);

}  // namespace beegees
