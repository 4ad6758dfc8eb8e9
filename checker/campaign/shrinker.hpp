// The one shrinker, for any kind of run. It decides what to cut, and is told whether that worked.
#pragma once

#include <functional>

#include "checker/model/bounds.hpp"
#include "checker/support/deadline.hpp"
#include "properties/result.hpp"

namespace beegees {

/// A legal run that shows what is to be shown, such as a violation.
struct Failure {
  Setup setup{};
  std::size_t steps = 0;
  View last_view = 0;  ///< The highest view that a step belongs to.
  AnyRun run{};
};

/// A change to a run.
struct Cut {
  Setup setup{};  ///< Of the new run.
  /// The steps from `first_step` up to, but not including, `last_step` are left out.
  std::size_t first_step = 0;
  std::size_t last_step = 0;
  /// So are `views` views from `first_view` on. Later views move down to close the gap.
  View first_view = 0;
  View views = 0;
  /// Each replica's id goes down by this much, and wraps around.
  ReplicaId rotation = 0;

  bool removes(View view) const { return first_view <= view && view < first_view + views; }
  ReplicaId renamed(ReplicaId id) const {
    const auto replicas = static_cast<ReplicaId>(setup.config.replicas);
    return id < replicas ? (id + replicas - rotation) % replicas : id;
  }
};

/// Plays a run again with a cut, and returns the new run if it still fails.
using Retry = std::function<std::optional<Failure>(const Failure&, const Cut&)>;

/// A few seconds' worth. A run that needs its 10,000 steps would take that many tries to show it.
inline constexpr std::size_t work_for_a_hostile_run = 2'000'000;

struct ShrinkOptions {
  /// The result still obeys these two.
  LeaderPolicy leaders{};
  GstPolicy gst{};
  bool keeps_faults = false;
  /// Once it passes, the smallest run so far is the result.
  Deadline deadline{Limits{}};
  /// Likewise after about so many steps. Unlike time, that is the same everywhere.
  std::size_t most_work = SIZE_MAX;
};

/// Cuts until no view, fault or step can be removed.
Failure shrink(Failure failure, const Retry& retry, const ShrinkOptions& options);

/// Throws `InputError` for a run that has violated `property`, and then does not.
[[noreturn]] void refuse_unrepeatable(std::string_view property);

}  // namespace beegees
