#pragma once

#include "checker/nodes/host.hpp"
#include "checker/nodes/monitor.hpp"
#include "traces/nodes/trace.hpp"

namespace beegees::nodes {

struct ReplayOptions {
  /// By default, those of a campaign and those that the file says it violates.
  std::vector<std::string> properties{};
  /// One more property to judge, whatever the others are.
  std::optional<std::string> extra_property{};
  std::optional<View> until{};  ///< The last view to play.
  /// Answers the steps anew. Without it, the recorded effects are judged.
  Host* host = nullptr;
  std::vector<std::string> mutations{};  ///< Those that the host's node has.
};

/// Throws `InputError` if the file is damaged, or its run is not legal.
Trace replay(const json::Value& root, const ReplayOptions& options);

/// `no-crash` is judged too. `recording` must be legal.
Trace judged(Recording recording, std::span<const Property> properties);

}  // namespace beegees::nodes
