#pragma once

#include "core/protocol.hpp"
#include "core/qc_chain/rules.hpp"

namespace beegees::qc_chain {

/// A replica of the family under one set of rules.
struct Replica {
  using State = qc_chain::State;

  Rules rules{};

  static State initial(ReplicaId id) { return {.id = id}; }

  /// The whole protocol. It reads nothing but its arguments, and changes nothing.
  Transition<State> step(const Config& config, State state, const Event& event) const;

  Transition<State> restart(const Config& config, State state) const;

  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    return qc_chain::validate(rules, config, block);
  }

  const Traits& traits() const { return rules.traits; }
  static Sketch sketch(const State& state);
  Outlook outlook(const BlockContent& block) const;
  StateFields describe(const State& state) const;
};

/// The catalog entry for `rules`, with the mutations that apply to them.
ProtocolDefinition define(std::string name, std::string summary, std::string contract,
                          const Rules& rules);

// protocols.cpp
ProtocolDefinition hotstuff_protocol();
ProtocolDefinition jolteon_protocol();
ProtocolDefinition fast_hotstuff_protocol();
ProtocolDefinition casper_ffg_protocol();

}  // namespace beegees::qc_chain
