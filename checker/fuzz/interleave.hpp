#pragma once

#include "checker/model/world.hpp"
#include "checker/support/random.hpp"

namespace beegees {

/// Plays a run's actions in another legal order, in which some replicas may be views ahead of
/// others. Each replica keeps the order of its own, so it does just what it did. `world` must be
/// new. Returns the actions as played, which are fewer if GST comes to forbid the rest.
std::vector<Action> play_interleaved(World& world, std::span<const Action> actions, Random& random);

}  // namespace beegees
