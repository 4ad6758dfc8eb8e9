#include "checker/engines/views/reductions/reductions.hpp"

#include <algorithm>

#include "checker/engines/views/scope.hpp"

namespace beegees {

// docs/reductions.md gives the reason for each condition.
Reductions allowed(const Scope& scope, Reductions wanted) {
  const Promises& promises = scope.traits.promises;
  const Laxity& laxity = scope.laxity;
  const bool only_outcomes = !scope.sees_history();
  const bool is_strict = !laxity.trusts_quorums && !laxity.heeds_invalid;

  wanted.block_summaries &= scope.protocol.summarizes() && scope.observes != Observes::everything &&
                            !laxity.votes_on_contents;
  const bool summaries = wanted.block_summaries;
  wanted.symmetry &= summaries;
  wanted.forget_past &= summaries && only_outcomes && is_strict;
  wanted.staged_validation &= is_strict;
  wanted.leader_inputs &=
      summaries && promises.proposes_once && is_strict && !laxity.counts_repeats;
  wanted.any_leader &= wanted.symmetry && promises.leader_is_stateless;
  wanted.byzantine_stand_in &= summaries && only_outcomes && is_strict && !laxity.counts_repeats &&
                               promises.proposes_once && promises.leader_is_stateless &&
                               scope.bounds.byzantine > 0 &&
                               scope.bounds.leaders.kind == LeaderPolicy::Kind::all;
  wanted.last_view &=
      summaries && !laxity.reacts_again &&
      std::ranges::count(scope.model.properties, PropertyKind::recurrence, &Property::kind) == 0;
  return wanted;
}

}  // namespace beegees
