#pragma once

// What the network can deliver and what Byzantine replicas can make, in a fixed order. Either list
// throws `UnsupportedState` if it gets out of hand.

#include "checker/audit/assumptions.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/world.hpp"

namespace beegees::messages {

/// All that is fixed during a search.
struct Terms {
  Bounds bounds;
  Assumptions assumptions;
  View last;
};

/// Every proposal, vote and New-view up to the last view that was sent or can be made up.
std::vector<Event> possible_mail(const Terms& terms, const World& world);

/// The blocks that can be forged now.
std::vector<Block> possible_forgeries(const Terms& terms, const World& world);

}  // namespace beegees::messages
