#pragma once

#include "checker/fuzz/stage.hpp"

namespace beegees::fuzzing {

using AbstractState = std::uint64_t;

/// A rough picture of a run after `view`: the branches that replicas stand on, how many stand on
/// each, how far each has got towards a commit, whether any replica has run ahead, and how far
/// commits lag after GST. It has no replica names and no view numbers. It only steers the search,
/// so no verdict rests on it.
AbstractState abstract_state(const Stage& stage, View view);

}  // namespace beegees::fuzzing
