#pragma once

#include "checker/engines/views/abstraction/abstract_state.hpp"
#include "checker/engines/views/schedule.hpp"
#include "checker/model/actor.hpp"
#include "checker/model/monitor.hpp"

namespace beegees {

template <class T, std::size_t InPlace>
std::span<const T> as_span(const SmallVector<T, InPlace>& values) {
  return {values.data(), values.size()};
}

/// A run at the end of a view: all its votes are cast, and none of its timers has fired.
struct Snapshot {
  ScheduledView turn{};
  bool succeeded = false;       ///< The view was guaranteed, and did not stall.
  std::vector<Actor> actors{};  ///< By replica id.
  AbstractReplicas replicas{};
  std::vector<Block> blocks{Block{}};
  BlockTree tree{};
  Monitor monitor;
  /// The blocks that have left no trace: nobody got them, and no other block refers to them. Only
  /// with `Reductions::unseen_blocks`.
  BlockMask unseen = 0;
  std::size_t restarts_left = 0;
  /// Of the views so far. Only where views are open.
  std::vector<ReplicaId> leaders{};

  /// Before any replica has started.
  static Snapshot initial(const Scope& scope, const Setup& faults) {
    Snapshot snapshot{.turn = {.faults = &faults},
                      .monitor = Monitor(scope.model),
                      .restarts_left = scope.bounds.restarts};
    for (ReplicaId id = 0; id < scope.bounds.replicas; ++id) {
      snapshot.actors.emplace_back(scope.protocol, id);
      if (!faults.byzantine.contains(id)) snapshot.replicas.push_back({id});
    }
    return snapshot;
  }

  /// Where `replica` is among `replicas`, if it runs `step`.
  std::optional<std::size_t> position_of(ReplicaId replica) const {
    const auto found = std::ranges::find(replicas, replica, &AbstractReplica::id);
    if (found == replicas.end()) return std::nullopt;
    return static_cast<std::size_t>(found - replicas.begin());
  }

  /// The fullest QC that the adversary can make of votes for `block` itself.
  Certificate direct_certificate(BlockIndex block) const {
    if (block == genesis_index) return {};
    Certificate qc{blocks[block], turn.faults->byzantine};
    for (const AbstractReplica& replica : replicas) {
      if (holds(replica.voted, block)) qc.voters.insert(replica.id);
    }
    return qc;
  }

  /// The same, with votes for descendants from those who are missing.
  Certificate indirect_certificate(BlockIndex block) const {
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
};

}  // namespace beegees
