// Where a run has got to, as far as the fuzzer steers by it. Neither measure knows a protocol's
// rules, and no verdict rests on them.
#pragma once

#include "checker/campaign/corpus.hpp"
#include "checker/fuzz/run_observer.hpp"

namespace beegees::fuzzing {

struct Situation {
  /// The shape of the newest blocks, and who holds them.
  CoverageKey key = 0;
  /// How near the run is to two commits that conflict. A branch gets further with each block that
  /// carries a QC on it, and with each quorum of votes. This orders the pairs of branches that some
  /// replica still holds: by the one that is behind, and then by the other. It is 0 without a fork,
  /// or if the views that are left are too few to finish one.
  std::uint32_t nearness = 0;
};

/// At the end of `view`, with so many views still to come.
Situation situation_of(const World& world, const RunObserver& observer, View view, View views_left);

}  // namespace beegees::fuzzing
