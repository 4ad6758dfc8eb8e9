#pragma once

#include "traces/nodes/run.hpp"

namespace beegees::nodes {

/// Where a step comes from.
struct Origin {
  /// The step that sent what it receives. None, too, for what a Byzantine replica has made up.
  std::optional<std::size_t> sent_in{};
  /// The highest view that its instance has been in by the time that it sends, or that a step which
  /// it depends on belongs to. So a run that is sorted by these is still a run.
  View view = 1;
};

/// One for each step.
std::vector<Origin> origins_of(const Run& run);

}  // namespace beegees::nodes
