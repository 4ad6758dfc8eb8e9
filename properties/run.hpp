#pragma once

#include "core/events.hpp"
#include "properties/setup.hpp"

namespace beegees {

/// A replica handles an event: its start, a message, a timer or a client's request. A `Start` for
/// one that has started is a restart.
struct Input {
  ReplicaId replica = 0;
  Event event{};
};

/// A replica stops for good. Whatever it has sent may still arrive or be lost, so this also covers
/// a crash in the middle of a broadcast.
struct Crash {
  ReplicaId replica = 0;
};

/// A Byzantine replica makes a block. Nobody sees it yet.
struct Forge {
  Block block{};
};

/// The network heals, and the honest replicas are left to get in step. It ends a run without GST.
struct Heal {};

/// One thing that happens in a world.
using Action = std::variant<Input, Crash, Forge, Heal>;

/// The replica that acts. The network heals by itself.
std::optional<ReplicaId> actor_of(const Action& action);

/// The view of the block, message or timer in `action`, or 0 if it has none.
View view_of(const Action& action);

template <std::same_as<Event> E>
View view_of(const E& event) {
  const auto* timer = std::get_if<Timer>(&event);
  return timer != nullptr ? timer->view : detail::view_of_message_in(event);
}

/// The message in `effect`, if it sends one of type `M`.
template <class M>
const M* sent(const Effect& effect) {
  const auto* send = std::get_if<Send>(&effect);
  return send != nullptr ? std::get_if<M>(&send->message) : nullptr;
}

/// The same, unless `replica` only relays what another has signed.
template <class M>
const M* signed_by(ReplicaId replica, const Effect& effect) {
  const M* message = sent<M>(effect);
  return message != nullptr && sender_of(std::get<Send>(effect).message) == replica ? message
                                                                                    : nullptr;
}

/// Whether the New-view reports `block`, or has it among its earlier votes.
bool carries(const NewView& new_view, const Block& block);

/// Those who have signed `qc`, for its block or for another.
ReplicaSet signers_of(const Certificate& qc);

struct Run {
  Setup setup{};
  std::vector<Action> actions{};
  /// In a lasso, the actions from this index on can be repeated forever, with new view numbers.
  std::optional<std::size_t> loop_start{};
};

}  // namespace beegees
