#pragma once

#include "checker/check/check.hpp"
#include "checker/support/cut_short.hpp"

namespace beegees {

/// What the parts of one `check` share.
struct CheckJob {
  const Model& model;
  const Bounds& bounds;
  const CheckOptions& options;
  search::Cluster& cluster;
  search::Budget& budget;
  std::size_t threads;
  Assumptions assumptions{};
  /// Those of the options, less any that a checkpoint was made without.
  Reductions reductions = options.reductions;
  /// What checkpoints and other ranks know the rules by. Empty if there are none.
  std::string code{};
  /// The name in the checkpoint, if it is the first release's and that had the same rules.
  std::optional<std::string> released_code{};
  /// No property depends on more than it declares.
  bool are_properties_as_declared = true;

  void warn(std::string_view warning) const {
    if (options.on_warning) options.on_warning(warning);
  }

  /// What is left for a part that starts now.
  Limits limits() const {
    Limits left{.threads = threads, .interrupt = options.limits.interrupt};
    if (options.limits.max_time) left.max_time = *options.limits.max_time - budget.elapsed();
    return left;
  }

  /// Every rank calls it. Throws `CutShort` if one is out of time, or interrupted.
  void require_time() const {
    cluster.jointly<CutShort>([&] { budget.check_deadline(); });
  }
};

}  // namespace beegees
