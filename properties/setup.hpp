#pragma once

#include <optional>

#include "core/config.hpp"
#include "core/replica_set.hpp"

namespace beegees {

/// What is fixed before a run starts: who is faulty, who leads, and when GST comes.
struct Setup {
  Config config{};
  ReplicaSet byzantine{};
  /// Replicas that follow the rules until they crash, if they do. They count as faulty throughout.
  ReplicaSet crashed{};
  /// The first view after GST, if there is one.
  std::optional<View> gst{};

  /// The replicas that run `step`.
  ReplicaSet running() const { return ReplicaSet::range(0, config.replicas) - byzantine; }
  ReplicaSet honest() const { return running() - crashed; }
  bool is_honest(ReplicaId id) const { return !byzantine.contains(id) && !crashed.contains(id); }
  bool after_gst(View view) const { return gst && view >= *gst; }
  /// Whether network and timers owe this view their guarantees.
  bool honest_after_gst(View view) const {
    return after_gst(view) && is_honest(config.leader_of(view));
  }
};

}  // namespace beegees
