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
  static Snapshot initial(const Scope& scope, const Setup& faults);

  /// Where `replica` is among `replicas`, if it runs `step`.
  std::optional<std::size_t> position_of(ReplicaId replica) const;

  /// The fullest QC that the adversary can make of votes for `block` itself.
  Certificate direct_certificate(BlockIndex block) const;
  /// The same, with votes for descendants from those who are missing.
  Certificate indirect_certificate(BlockIndex block) const;
};

}  // namespace beegees
