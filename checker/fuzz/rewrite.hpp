#pragma once

#include "checker/model/world.hpp"

namespace beegees::fuzzing {

/// A change to a run.
struct Edit {
  Setup setup{};  ///< Of the new run.
  /// The actions from `first_action` up to, but not including, `last_action` are left out.
  std::size_t first_action = 0;
  std::size_t last_action = 0;
  /// So are `views` views from `first_view` on. Later views move down to close the gap.
  View first_view = 0;
  View views = 0;
  /// Each replica's id goes down by this much, and wraps around.
  ReplicaId rotation = 0;
};

/// A legal run that ends at the violation of its model's first property.
struct Failure {
  Run run{};
  std::vector<Block> proposals{};  ///< The blocks that came out of `step`, in order.
  View last_view = 0;              ///< The highest view that an action belongs to.
};

/// `run` up to its violation. Throws `std::invalid_argument` if it has none.
Failure failure_of(const Model& model, const Run& run);

/// Plays `original` again with an edit, and returns the new run if it still fails.
///
/// Blocks are named by content, so an edit changes the name of every block that comes after it.
/// Each action is therefore read for its intent ("deliver what the leader of view 5 proposed"),
/// built anew, and dropped if that can no longer be done.
std::optional<Failure> rewrite(const Model& model, const Failure& original, const Edit& edit);

}  // namespace beegees::fuzzing
