#pragma once

#include "checker/bounds.hpp"

namespace beegees::messages {

/// Every placement of the faulty replicas, with every leader schedule and GST up to view `last`.
/// Throws `InputError` if they are too many.
std::vector<Setup> all_setups(const Bounds& bounds, View last);

}  // namespace beegees::messages
