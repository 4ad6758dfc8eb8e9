#pragma once

#include "core/protocol.hpp"

namespace beegees::messages {

/// The parts in which a block can be flawed and still have an effect. It makes an invalid block for
/// each part, and sees whether a replica reacts to it or a valid block can build on it.
std::vector<Flaw::Part> tolerated_flaws(const Protocol& protocol, Config config);

}  // namespace beegees::messages
