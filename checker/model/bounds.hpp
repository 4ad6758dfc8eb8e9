#pragma once

#include <string>

#include "checker/support/random.hpp"
#include "properties/setup.hpp"

namespace beegees {

struct LeaderPolicy {
  enum class Kind {
    all,          ///< Anyone, in any view.
    rotating,     ///< Never the same twice running.
    round_robin,  ///< With the faulty replicas at every position.
    list,         ///< `list`, repeated.
  };

  Kind kind = Kind::all;
  std::vector<ReplicaId> list{};

  /// Who may lead `view`. `previous` led the view before, and is ignored in view 1.
  ReplicaSet candidates(std::size_t replicas, View view, ReplicaId previous) const;
  /// The same, where `config` lists the leaders of the views before.
  ReplicaSet candidates(const Config& config, View view) const {
    return candidates(config.replicas, view, view > 1 ? config.leaders[view - 2] : 0);
  }
  /// As --leaders takes it.
  std::string as_flag() const;
};

struct GstPolicy {
  enum class Kind { any, never, fixed };

  Kind kind = Kind::any;
  View view = 0;  ///< For `fixed`.
};

/// Which runs a search covers.
struct Bounds {
  std::size_t replicas = 4;
  std::size_t byzantine = 1;
  std::size_t crashed = 0;
  std::optional<View> views = 4;  ///< The last view; none means unbounded.
  LeaderPolicy leaders{};
  GstPolicy gst{};
  std::size_t equivocations = 2;  ///< Blocks that a Byzantine leader may make per view.
  std::size_t restarts = 0;       ///< Of honest replicas before GST, in a whole run.
};

/// Throws `InputError` if the bounds contradict themselves or exceed the tool's limits.
void validate(const Bounds& bounds);

/// Every choice of faulty replicas, without leaders or GST. Under round-robin that is every
/// position; otherwise the highest ids are Byzantine, and the next highest crash.
std::vector<Setup> fault_placements(const Bounds& bounds);
/// One of those at random: at n = 31 there are too many to list.
Setup random_placement(const Bounds& bounds, Random& random);

}  // namespace beegees
