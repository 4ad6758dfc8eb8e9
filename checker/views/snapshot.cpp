#include "checker/views/snapshot.hpp"

namespace beegees {

void redraw(Stance& stance, const Scope& scope, const Node& node, std::span<const Block> blocks) {
  if (!scope.reductions.block_summaries) return;
  const Sketch sketch = scope.protocol.sketch(node.state());
  stance.reported = index_in(blocks, sketch.reported);
  stance.lock = index_in(blocks, sketch.lock);
  stance.committed = index_in(blocks, sketch.committed);
  stance.earlier_votes = 0;
  for (const Block& block : sketch.earlier_votes) {
    stance.earlier_votes |= only(index_in(blocks, block));
  }
}

Snapshot Snapshot::initial(const Scope& scope, const Setup& faults) {
  Snapshot snapshot{.turn = {.faults = &faults}, .monitor = Monitor(scope.model)};
  for (ReplicaId id = 0; id < scope.bounds.replicas; ++id) {
    snapshot.nodes.emplace_back(scope.protocol, id);
    if (!faults.byzantine.contains(id)) snapshot.stances.push_back({id});
  }
  return snapshot;
}

Certificate Snapshot::direct_certificate(BlockIndex block) const {
  if (block == genesis_index) return {};
  Certificate qc{blocks[block], turn.faults->byzantine};
  for (const Stance& stance : stances) {
    if (holds(stance.voted, block)) qc.voters.insert(stance.id);
  }
  return qc;
}

Certificate Snapshot::indirect_certificate(BlockIndex block) const {
  Certificate qc = direct_certificate(block);
  if (block == genesis_index) return qc;
  for (const Stance& stance : stances) {
    if (qc.voters.contains(stance.id)) continue;
    for (const BlockIndex voted : EachOf{stance.voted}) {
      if (!holds(tree.chain(voted), block)) continue;
      qc.indirect_votes.push_back({stance.id, blocks[voted]});
      break;
    }
  }
  return qc;
}

}  // namespace beegees
