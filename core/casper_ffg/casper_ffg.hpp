#pragma once

#include "core/protocol.hpp"

namespace beegees {

ProtocolDefinition casper_ffg_protocol();

}  // namespace beegees
