#pragma once

#include "checker/engines/views/abstraction/abstract_state.hpp"
#include "checker/engines/views/reductions/last_view.hpp"
#include "checker/engines/views/reductions/symmetry.hpp"
#include "checker/engines/views/reductions/uncertified_blocks.hpp"

namespace beegees {

/// Thrown out of the long loops when the search is told to stop.
struct Stopped : std::exception {};

/// Lets work that outlives one call heed the stop flag of whichever call is under way.
class StopSignal {
 public:
  void heed(const std::atomic<bool>* flag) { flag_ = flag; }
  bool is_raised() const { return flag_ != nullptr && flag_->load(std::memory_order_relaxed); }

 private:
  const std::atomic<bool>* flag_ = nullptr;
};

/// A snapshot that is about to be expanded, with what every part of the expansion needs to know.
class ExpansionContext {
 public:
  ExpansionContext(const Scope& within, const Snapshot& from, Purpose wanted_for,
                   const StopSignal& stop)
      : scope(within),
        snapshot(from),
        purpose(wanted_for),
        cone(scope, from.tree, as_span(from.replicas), from.turn),
        classes(scope, from, cone),
        is_last_view(last_view::applies(scope, purpose)),
        merges_blocks(last_view::merges_blocks(scope, purpose)),
        merges_reactions(last_view::merges_reactions(scope, purpose)),
        distinct_parents(uncertified_blocks::distinct_parents(from, cone)),
        stop_(stop) {}

  const Scope& scope;
  const Snapshot& snapshot;
  const Purpose purpose;
  const ConeOfInfluence cone;
  const symmetry::ReplicaClasses classes;
  const bool is_last_view;
  const bool merges_blocks;
  const bool merges_reactions;
  /// As the parent of a new block, any other is as good as its nearest ancestor among these.
  const BlockMask distinct_parents;

  void heed_stop() const {
    if (stop_.is_raised()) throw Stopped{};
  }

 private:
  const StopSignal& stop_;
};

}  // namespace beegees
