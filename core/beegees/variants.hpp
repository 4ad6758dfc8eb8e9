#pragma once

#include "replica.hpp"

namespace beegees::bg {

/// The rules as the paper prints them. `Rules{}` are the repaired ones.
Rules paper_rules();

/// Throws `std::invalid_argument` if there is no such mutation.
Rules mutated(Rules rules, std::string_view mutation);

ProtocolDefinition repaired_protocol();
ProtocolDefinition paper_protocol();

}  // namespace beegees::bg
