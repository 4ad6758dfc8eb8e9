#include "checker/views/scope.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "traces/input_error.hpp"

namespace beegees {
namespace {

Bounds within_reach(const Bounds& bounds) {
  validate(bounds);
  if (bounds.replicas > max_searched_replicas) {
    throw InputError(fmt::format("check takes at most {} replicas, not {}; use fuzz",
                                 max_searched_replicas, bounds.replicas));
  }
  return bounds;
}

std::vector<Config> config_per_leader(std::size_t replicas) {
  std::vector<Config> configs;
  configs.reserve(replicas);
  for (ReplicaId leader = 0; leader < replicas; ++leader) configs.push_back({replicas, {leader}});
  return configs;
}

Observes most_observed(const Model& model) {
  Observes most = Observes::outcomes;
  for (const Property* property : model.properties) most = std::max(most, property->observes);
  return most;
}

bool seeks_cycles(const Model& model) {
  return std::ranges::count(model.properties, PropertyKind::recurrence, &Property::kind) > 0;
}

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
  wanted.last_view &= summaries && !laxity.reacts_again && !seeks_cycles(scope.model);
  return wanted;
}

bool can_pool_votes(const Scope& scope) {
  const Promises& promises = scope.traits.promises;
  const bool quorums_share_a_running_replica =
      2 * scope.quorum > scope.bounds.replicas + scope.bounds.byzantine;
  return scope.reductions.byzantine_stand_in && scope.reductions.forget_past &&
         scope.bounds.crashed == 0 && quorums_share_a_running_replica &&
         scope.traits.carries_earlier_votes && !scope.traits.counts_descendant_votes &&
         promises.materializes_highest && promises.qc_never_regresses &&
         promises.parent_floor == Promises::Floor::ranked_reports;
}

}  // namespace

Scope::Scope(const Model& checked, const Bounds& within, const Reductions& wanted)
    : model(checked),
      protocol(*model.protocol),
      traits(protocol.traits()),
      bounds(within_reach(within)),
      placements(fault_placements(bounds)),
      configs(config_per_leader(bounds.replicas)),
      quorum(protocol.quorum(configs.front())),
      needed(quorum - std::min(quorum, bounds.byzantine)),
      observes(most_observed(model)),
      laxity(test_premises(model, bounds.replicas)),
      reductions(allowed(*this, wanted)),
      has_honest_leaders(!reductions.byzantine_stand_in ||
                         bounds.gst.kind != GstPolicy::Kind::never),
      pools_votes(can_pool_votes(*this)) {}

}  // namespace beegees
