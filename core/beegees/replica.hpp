#pragma once

#include "rules.hpp"

namespace beegees::bg {

/// The BeeGees replica under one set of rules.
struct Replica {
  using State = bg::State;

  Rules rules{};

  static State initial(ReplicaId id) { return {.id = id}; }

  /// The whole protocol. It reads nothing but its arguments, and changes nothing.
  Transition<State> step(const Config& config, State state, const Event& event) const;

  Transition<State> restart(const Config& config, State state) const;

  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    return bg::validate(rules, config, block);
  }

  const Traits& traits() const { return rules.traits; }
  static Sketch sketch(const State& state);
  Outlook outlook(const BlockContent& block) const;
  static StateFields describe(const State& state);
};

}  // namespace beegees::bg
