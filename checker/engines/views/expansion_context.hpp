#pragma once

#include "checker/engines/views/reductions/last_view.hpp"
#include "checker/engines/views/reductions/offered_blocks/offered_blocks.hpp"
#include "checker/engines/views/reductions/symmetry.hpp"
#include "checker/engines/views/reductions/uncertified_blocks.hpp"

namespace beegees {

/// Thrown out of the long loops when the search is told to stop.
struct Stopped : std::exception {};

/// Lets work that outlives one call heed the stop flag of whichever call is under way.
struct StopSignal {
  const std::atomic<bool>* flag = nullptr;

  void heed() const {
    if (flag != nullptr && flag->load(std::memory_order_relaxed)) throw Stopped{};
  }
};

/// A snapshot that is about to be expanded, with what every part of the expansion needs to know.
struct ExpansionContext {
  const Scope& scope;
  const Snapshot& snapshot;
  const Purpose purpose;
  const StopSignal& stop;

  const ViewEnd end = ViewEnd::of(scope, snapshot);
  const ConeOfInfluence& cone = end.cone;
  const Memory memory = remembered();
  const symmetry::ReplicaClasses classes{end, snapshot, memory};
  const bool is_last_view = last_view::applies(scope, purpose);
  const bool merges_blocks = last_view::merges_blocks(scope, purpose);
  const bool merges_reactions = last_view::merges_reactions(scope, purpose);
  /// As the parent of a new block, any other is as good as its nearest ancestor among these, once
  /// the new block has the lowest of the caps in between.
  const BlockMask distinct_parents =
      cone.views_left == uncertified_blocks::reach ||
              offered_blocks::views_left(scope, snapshot.turn.view) == offered_blocks::reach
          ? uncertified_blocks::distinct_parents(snapshot, cone, memory)
          : snapshot.tree.all();
  /// A block on one of these may get no vote, and still commit or take a replica into the view.
  const BlockMask spare_qcs = old_qcs_with_effect();

 private:
  Memory remembered() const {
    Memory written;
    snapshot.monitor.remember(written);
    return written;
  }

  BlockMask old_qcs_with_effect() const {
    if (!scope.has_open_views()) return 0;
    BlockMask everywhere = snapshot.tree.all();
    for (const AbstractReplica& replica : snapshot.replicas)
      everywhere &= snapshot.tree.chain(replica.committed);
    BlockMask blocks = only(genesis_index);
    for (const BlockIndex block : EachOf{cone.late}) {
      if (!holds(everywhere, snapshot.tree[block].commits)) blocks |= only(block);
    }
    return blocks;
  }
};

}  // namespace beegees
