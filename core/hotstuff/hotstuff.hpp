#pragma once

#include "core/protocol.hpp"

namespace beegees {

ProtocolDefinition hotstuff_protocol();

}  // namespace beegees
