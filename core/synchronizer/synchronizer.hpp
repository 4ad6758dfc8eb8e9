#pragma once

// A view synchronizer in the style of FastSync: echo a view that f + 1 replicas wish for, and enter
// one that a quorum wishes for. It stands between the outside and a replica that cannot do that
// itself. It decides when the replica's view timer expires, and when a proposal is handed over.
// docs/reference/protocols.md shows what that guarantees after GST.

#include <variant>

#include "core/block.hpp"
#include "core/synchronizer/wishes.hpp"

namespace beegees::synchronizer {

struct State {
  ReplicaId id = 0;
  Wishes wishes;
  View wished = 0;  ///< This replica's own highest wish.
  View voted = 0;
  View view = 1;     ///< The first view that the replica has not given up or moved past.
  View entered = 1;  ///< Below `view` while the replica waits for a quorum to follow it.
  /// Proposals of views that it has not entered: the latest of each proposer.
  std::vector<Block> held{};

  bool operator==(const State&) const = default;
};

struct Start {};

/// The one alarm has gone off.
struct Alarm {};

/// A proposal has come from the network.
struct Arrived {
  Block block{};
};

/// The replica has voted in `view`.
struct Voted {
  View view = 0;
};

/// The replica has set its timer for `view`.
struct TimerSet {
  View view = 0;
};

using Event = std::variant<Start, Wish, Alarm, Arrived, Voted, TimerSet>;

/// Replaces the last alarm.
struct SetAlarm {
  enum class After { view_timer, resend_interval };

  After after = After::view_timer;

  bool operator==(const SetAlarm&) const = default;
};

/// Give the replica the expiry of its timer for `view`.
struct GiveUp {
  View view = 0;

  bool operator==(const GiveUp&) const = default;
};

/// Give the replica the proposal.
struct HandOver {
  Block block{};

  bool operator==(const HandOver&) const = default;
};

/// A `Wish` as an effect goes to everyone, the sender included.
using Effect = std::variant<Wish, SetAlarm, GiveUp, HandOver>;
using Effects = SmallVector<Effect>;

struct Transition {
  State state;
  Effects effects{};
};

struct Synchronizer {
  /// Whether a proposal is preceded by those of its ancestors that the replica can still vote for.
  /// Otherwise a faulty leader's block can overtake an honest one, and take a vote from it.
  bool ancestors_first = true;

  static State initial(const Config& config, ReplicaId id) { return {id, Wishes(config)}; }

  /// It reads nothing but its arguments, and changes nothing.
  Transition step(State state, const Event& event) const;
};

}  // namespace beegees::synchronizer
