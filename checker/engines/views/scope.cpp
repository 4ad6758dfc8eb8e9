#include "checker/engines/views/scope.hpp"

#include "checker/engines/views/reductions/byzantine_stand_in.hpp"
#include "checker/engines/views/reductions/narrow_reads.hpp"

namespace beegees {
namespace {

Traits with_promises(Traits traits, const Promises& promises) {
  traits.promises = promises;
  return traits;
}

std::vector<Config> config_per_leader(std::size_t replicas) {
  std::vector<Config> configs;
  configs.reserve(replicas);
  for (ReplicaId leader = 0; leader < replicas; ++leader) configs.push_back({replicas, {leader}});
  return configs;
}

}  // namespace

Scope::Scope(const Model& checked, const Bounds& within, const Assumptions& audited,
             const Reductions& wanted)
    : model(checked),
      protocol(*model.protocol),
      assumptions(audited),
      traits(with_promises(protocol.traits(), audited.promises)),
      facts(model.properties),
      reads(narrow_reads::reads_to_cover(model, traits, audited, wanted)),
      bounds(narrow_reads::bounds_to_cover(within, reads)),
      placements(fault_placements(bounds)),
      configs(config_per_leader(bounds.replicas)),
      quorum(protocol.quorum(configs.front())),
      needed(quorum - std::min(quorum, bounds.byzantine)),
      reductions(allowed(*this, wanted)),
      has_honest_leaders(byzantine_stand_in::leaves_honest_leaders(*this)),
      pools_votes(byzantine_stand_in::pools_votes(*this, reductions)) {}

}  // namespace beegees
