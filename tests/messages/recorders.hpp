#pragma once

// Properties that judge nothing and write down what they see, in forms that do not depend on
// replica names, batches or the order in which replicas act.

#include <set>

#include "properties/property.hpp"

namespace beegees::recorders {

using Forms = std::set<std::string>;

struct Sightings {
  /// Each vote and commit by itself, with the views that its block points to.
  Forms facts{};
  /// Who voted for what and committed what, in each run to the end of the last view.
  Forms histories{};
  /// At the end of any view, how the replicas' logs and the last honest block after GST relate.
  Forms outcomes{};
};

/// These three remember as little as they can, so that a search may reduce as much as it can.
const Property& fact_recorder();
const Property& history_recorder();
const Property& outcome_recorder();
/// All three forms at once, for a search that reduces nothing.
const Property& full_recorder();

/// What the recorders see while `search` runs. Only one call may be under way.
Sightings record_during(View last, const std::function<void()>& search);

}  // namespace beegees::recorders
