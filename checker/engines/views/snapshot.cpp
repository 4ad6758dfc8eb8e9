#include "checker/engines/views/snapshot.hpp"

namespace beegees {

Snapshot Snapshot::initial(const Scope& scope, const Setup& faults) {
  Snapshot snapshot{.turn = {.faults = &faults},
                    .monitor = Monitor(scope.model),
                    .restarts_left = scope.bounds.restarts};
  for (ReplicaId id = 0; id < scope.bounds.replicas; ++id) {
    snapshot.actors.emplace_back(scope.protocol, id);
    if (!faults.byzantine.contains(id)) snapshot.replicas.push_back({id});
  }
  return snapshot;
}

std::optional<std::size_t> Snapshot::position_of(ReplicaId replica) const {
  const auto found = std::ranges::find(replicas, replica, &AbstractReplica::id);
  if (found == replicas.end()) return std::nullopt;
  return static_cast<std::size_t>(found - replicas.begin());
}

Certificate Snapshot::direct_certificate(BlockIndex block) const {
  if (block == genesis_index) return {};
  Certificate qc{blocks[block], turn.faults->byzantine};
  for (const AbstractReplica& replica : replicas) {
    if (holds(replica.voted, block)) qc.voters.insert(replica.id);
  }
  return qc;
}

Certificate Snapshot::indirect_certificate(BlockIndex block) const {
  Certificate qc = direct_certificate(block);
  if (block == genesis_index) return qc;
  for (const AbstractReplica& replica : replicas) {
    if (qc.voters.contains(replica.id)) continue;
    for (const BlockIndex voted : EachOf{replica.voted}) {
      if (!holds(tree.chain(voted), block)) continue;
      qc.indirect_votes.push_back({replica.id, blocks[voted]});
      break;
    }
  }
  return qc;
}

}  // namespace beegees
