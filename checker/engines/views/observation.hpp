#pragma once

// Facts wait as observations until it is known which runs they belong to.

#include <algorithm>

#include "checker/engines/views/abstraction/abstract_state.hpp"
#include "checker/engines/views/scope.hpp"

namespace beegees {

using Observations = SmallVector<Observation, 3>;

inline bool is_proposal(const Observation& observation) {
  return observation.kind == FactKind::proposed;
}

/// Its flags are set when it is told, since one leader's search serves views before and after GST.
inline Observation proposal_of(const Block& block) {
  return {.replica = block.proposer(), .block = block};
}

/// Appends what a step did. A block that was proposed before is not proposed again.
inline void note_facts(const ObservedStep& step, const Effects& effects,
                       Observations& observations) {
  for (const Effect& effect : effects) {
    const auto* proposal = sent<Proposal>(effect);
    if (proposal == nullptr) continue;
    Observation observation = proposal_of(proposal->block);
    if (std::ranges::find(observations, observation) == observations.end())
      observations.push_back(std::move(observation));
  }
  step.for_each_fact(effects,
                     [&](const auto& fact) { observations.push_back(Observation::of(fact)); });
}

/// Adds the votes among `observations` to the replica's, and returns whether there are any.
inline bool note_votes(AbstractReplica& replica, const Observations& observations,
                       std::span<const Block> blocks) {
  BlockMask voted = 0;
  for (const Observation& observation : observations) {
    if (observation.kind == FactKind::voted) voted |= only(index_in(blocks, observation.block));
  }
  replica.voted |= voted;
  return voted != 0;
}

/// Lets `node` handle `event`, and appends what it did.
inline Effects take_step(const Scope& scope, const Config& config, ReplicaId replica, Node& node,
                         const Event& event, Observations& observations) {
  const ObservedStep step(scope.protocol, scope.facts, replica, node, event);
  Effects effects = node.handle(scope.protocol, config, event);
  note_facts(step, effects, observations);
  return effects;
}

}  // namespace beegees
