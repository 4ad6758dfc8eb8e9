#pragma once

#include "traces/trace.hpp"

namespace beegees {

/// An honest leader that proposes nothing, though the network lets it. Steps are named by their
/// indices.
struct LeaderStall {
  /// A vote or a New-view that the leader gets, for its view or a later one.
  struct Mail {
    std::size_t step;
    /// The first step after which the leader's state is the same as if it had never come.
    std::optional<std::size_t> forgotten_in{};
    /// It changes nothing since the leader has it already: it is a repeat, or the leader's own.
    bool is_known = false;
  };

  /// Messages of one kind for the view, and for votes, one block.
  struct Count {
    Message example;
    ReplicaSet senders;  ///< Of those that the leader has not forgotten.
    /// If the same from these others would make it propose. Empty if not even all would.
    ReplicaSet lacking{};
    bool lacks_timer = false;  ///< Whether its leader timer would have to fire too.
  };

  View view;
  ReplicaId leader;
  std::size_t last_step;  ///< The leader's last, before it gives the view up.
  std::vector<Mail> mail{};
  std::vector<Count> counts{};
  bool would_propose_on_timer = false;  ///< Without any more mail.
  std::vector<Account::Field> state{};  ///< After that last step.
};

/// What the leader is given, what it does with each message, and how far it is from a quorum.
std::vector<Cause> stall_in_words(const Trace& trace, const LeaderStall& stall);

}  // namespace beegees
