#pragma once

// The fuzzing with which `check` and `prove` try to overturn their own verdicts.

#include "checker/fuzz/fuzz.hpp"
#include "checker/timed/timing.hpp"

namespace beegees {

inline constexpr std::uint64_t most_long_runs = 1'000'000'000'000;

/// One campaign of several.
struct Leg {
  Bounds bounds;
  double share;  ///< Of all the runs.
  bool is_timed = false;
};

struct LongRunOptions {
  std::uint64_t runs = 0;
  /// Whether it matters that the replicas get in step after GST, and stay so.
  bool judges_synchrony = false;
  timed::Timing timing{};
  /// The kinds of input to try most.
  std::vector<Departure> focus{};
  Limits limits{};
};

struct LongRuns {
  /// Runs of one kind that were played.
  struct Played {
    std::uint64_t runs = 0;
    View views = 0;            ///< Of the longest.
    std::size_t replicas = 0;  ///< Of the widest.
  };

  Played untimed{};
  Played timed{};
  /// One for each violated property: those of the model, and `synchrony`.
  std::vector<PropertyResult> violations{};
  /// Why fewer runs were played than were asked for, unless it is for a violation. Or empty.
  std::string cut_short{};
};

/// Plays the legs in turn, each for the properties that still stand. The result is the same at any
/// thread count. Throws `FatalRun` if a replica dies.
LongRuns play_long_runs(Model model, std::span<const Leg> legs, const LongRunOptions& options);

}  // namespace beegees
