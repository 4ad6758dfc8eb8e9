#pragma once

#include "core/protocol.hpp"

namespace beegees {

ProtocolDefinition jolteon_protocol();

}  // namespace beegees
