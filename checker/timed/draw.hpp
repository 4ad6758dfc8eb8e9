#pragma once

// The random choices that the simulator and the timed fuzzer share.

#include "checker/bounds.hpp"
#include "checker/fuzz/dice.hpp"
#include "checker/timed/timing.hpp"

namespace beegees::timed {

using fuzzing::Chance;
using fuzzing::Dice;

/// Dice for the `index`-th run from `seed`, so that no run depends on which thread plays it.
Dice dice_for(std::uint64_t seed, std::uint64_t index);

/// A time from zero to `limit`. The two ends are where timers fail, so each has a third.
Time draw_time(Dice& dice, Time limit);

ReplicaSet draw_subset(Dice& dice, const ReplicaSet& replicas, Chance each);

/// Faulty replicas and `views` leaders within the bounds, without GST. Where the policy leaves a
/// choice, a faulty leader is preferred with the chance `spite`, and otherwise all are equal.
Setup draw_setup(Dice& dice, const Bounds& bounds, View views, Chance spite = Chance::never);

}  // namespace beegees::timed
