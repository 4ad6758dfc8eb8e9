// All that a property can observe of a run of nodes. A fact lives only for the call that reports
// it.
#pragma once

#include "core/nodes/events.hpp"
#include "core/nodes/signed.hpp"

namespace beegees::nodes::facts {

/// Where and when something happened.
struct Step {
  ReplicaId replica;
  View view;  ///< The one that the replica is in, after the whole step.
  Time time;
  bool after_gst;
};

/// An honest replica sent a message. `decode<T>(message)` reads it.
struct Sent : Step {
  const Value& message;
  const std::string& label;
  const ReplicaSet& to;
};

/// An honest replica got a message. One from a Byzantine replica may be anything.
struct Received : Step {
  const Value& message;
  ReplicaId from;
};

/// A replica reported a block of its own. The blocks that the adversary makes up are in no report.
struct Proposed : Step {
  const std::string& block;
  const std::optional<std::string>& parent;  ///< None for genesis.
  View for_view;
  bool by_honest_leader;
};

/// An honest replica committed a block. It may tell the same commit again.
struct Committed : Step {
  const std::string& block;
  std::uint64_t height;
};

/// An honest replica started again after a crash. The facts of that step follow.
struct Restarted : Step {};

}  // namespace beegees::nodes::facts
