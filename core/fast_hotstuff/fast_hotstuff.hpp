#pragma once

#include "core/protocol.hpp"

namespace beegees {

ProtocolDefinition fast_hotstuff_protocol();

}  // namespace beegees
