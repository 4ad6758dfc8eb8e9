#pragma once

#include <algorithm>

#include "checker/audit/assumptions.hpp"
#include "checker/engines/views/abstraction/block_tree.hpp"
#include "checker/engines/views/reductions/reductions.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"

namespace beegees {

/// All that is fixed during a search, with the reductions that the model really allows.
struct Scope {
  Scope(const Model& checked, const Bounds& within, const Assumptions& audited,
        const Reductions& wanted);

  const Model& model;
  const Protocol& protocol;
  Assumptions assumptions;
  /// With the promises that the audit confirmed, in place of the declared ones.
  Traits traits;
  Bounds bounds;
  std::vector<Setup> placements;
  /// By leader. A replica asks only about the view at hand, so each names one leader for all views.
  std::vector<Config> configs;
  std::size_t quorum;
  /// How many running replicas make a quorum together with the Byzantine ones.
  std::size_t needed;
  /// The most that any property observes.
  Observes observes;

  Reductions reductions;
  /// Whether some leader that runs `step` can come up. If not, nobody reads what New-views carry.
  bool has_honest_leaders;
  /// Whether it matters only how many replicas carry a vote for a block, and not which.
  bool pools_votes;

  bool sees_history() const { return observes >= Observes::history; }
  /// Whether any property is told facts of this kind.
  template <class Fact>
  bool looks_at() const {
    return std::ranges::any_of(model.properties, [](const Property* property) {
      return std::get<Property::Observer<Fact>>(property->observers) != nullptr;
    });
  }
};

}  // namespace beegees
