#pragma once

#include "checker/campaign/corpus.hpp"
#include "checker/fuzz/run_observer.hpp"

namespace beegees::fuzzing {

/// A rough summary of a run after `view`: the branches that replicas stand on, how many stand on
/// each, how far each has got towards a commit, whether any replica has run ahead, and how far
/// commits lag after GST. It has no replica names and no view numbers.
CoverageKey coverage_key(const World& world, const RunObserver& observer, View view);

}  // namespace beegees::fuzzing
