#pragma once

#include <functional>

#include "core/types.hpp"

namespace beegees {

/// What all replicas agree on before they start.
struct Config {
  std::size_t replicas = min_replicas;
  /// The leaders of views 1, 2, and so on. The list repeats; an empty one is round-robin.
  std::vector<ReplicaId> leaders{};
  /// The application's predicate on a batch. Unset, it accepts every batch.
  std::function<bool(const Batch&)> batch_predicate{};

  /// The paper's f.
  std::size_t tolerated_faults() const { return (replicas - 1) / 3; }
  std::size_t quorum() const { return replicas - tolerated_faults(); }

  /// A replica may ask only about the view of the event at hand: a search picks each leader when
  /// its view comes up.
  ReplicaId leader_of(View view) const {
    const View turn = view - 1;
    if (leaders.empty()) return turn % static_cast<ReplicaId>(replicas);
    return leaders[turn < leaders.size() ? turn : turn % static_cast<View>(leaders.size())];
  }

  bool accepts(const Batch& batch) const { return !batch_predicate || batch_predicate(batch); }
};

}  // namespace beegees
