#pragma once

// Properties that judge nothing and write down what they see, in forms that do not depend on
// batches or on the order in which replicas act. Only one depends on replica names.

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
  /// At the end of any view, how the blocks that votes have seen certified relate.
  Forms certificates{};
  /// The histories, but in the order of replica ids.
  Forms named_histories{};
};

/// These remember as little as they can, so that a search may reduce as much as it can.
const Property& fact_recorder();
const Property& history_recorder();
const Property& outcome_recorder();
const Property& certificate_recorder();
const Property& named_history_recorder();
/// All the forms at once, for a search that reduces nothing.
const Property& full_recorder();

/// What the recorders see while `search` runs. Only one call may be under way.
Sightings record_during(View last, const std::function<void()>& search);

}  // namespace beegees::recorders
