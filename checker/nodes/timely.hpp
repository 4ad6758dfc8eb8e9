#pragma once

#include "checker/nodes/adversary.hpp"

namespace beegees::nodes {

/// Lets GST come, and plays on until the honest replicas have all committed new blocks so many
/// times, or fail to. Any of the `late` letters may still arrive. Returns whether the faulty
/// replicas have had more to send than their bandwidth allows.
bool play_timely(World& world, Adversary& adversary, Random& random, const Letters& late,
                 unsigned commits);

}  // namespace beegees::nodes
