#pragma once

// Facts wait as observations until it is known which runs they belong to.

#include <algorithm>

#include "checker/engines/views/abstraction/abstract_state.hpp"
#include "checker/engines/views/scope.hpp"

namespace beegees {

/// Adds the replica's votes among `observations` to its others, and returns whether there are any.
inline bool note_votes(AbstractReplica& replica, const Observations& observations,
                       std::span<const Block> blocks) {
  BlockMask voted = 0;
  for (const Observation& observation : observations) {
    if (observation.kind == FactKind::voted && observation.replica == replica.id)
      voted |= only(index_in(blocks, observation.block));
  }
  replica.voted |= voted;
  return voted != 0;
}

/// Where views are open, a replica may send an old block again, or lead a view that is over on its
/// way to this one. Such a block is as good as lost.
inline void drop_proposals_before(View view, Observations& observations) {
  const auto is_old = [&](const Observation& fact) {
    return is_proposal(fact) && fact.block.view() < view;
  };
  observations.erase(std::remove_if(observations.begin(), observations.end(), is_old),
                     observations.end());
}

/// Lets `actor` handle `event`, and appends what it did.
inline Effects take_step(const Scope& scope, const Config& config, ReplicaId replica, Actor& actor,
                         const Event& event, Observations& observations) {
  const ObservedStep step(scope.protocol, scope.facts, replica, actor, event);
  Effects effects = actor.handle(scope.protocol, config, event);
  step.note_facts(effects, observations);
  return effects;
}

}  // namespace beegees
