#pragma once

// The blocks and New-views that a scenario asks of the Byzantine replicas. Each function throws
// `Mismatch` if the signatures for it were never made.

#include <unordered_map>

#include "checker/model/world.hpp"
#include "checker/replay/players.hpp"

namespace beegees {

/// The blocks of a scenario that have been made, by name.
using NamedBlocks = std::unordered_map<std::string, Block>;

/// The New-views for `view` that `mail` lists, in its order, as an honest leader gets them.
std::vector<NewView> new_views_in(const World& world, const NamedBlocks& blocks,
                                  const Scenario::Mail& mail, View view);

/// A Byzantine leader's block. It differs from every block made so far, if only in its batch.
Block forged_block(const World& world, const NamedBlocks& blocks,
                   const Scenario::Proposal& proposal, View view);

}  // namespace beegees
