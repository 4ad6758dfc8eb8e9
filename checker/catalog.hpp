#pragma once

#include "checker/model.hpp"

namespace beegees {

/// The built-in protocols, then those that the program has added.
const std::vector<ProtocolDefinition>& registered_protocols();

/// Adds a protocol. Call it before any search starts.
void register_protocol(ProtocolDefinition definition);

/// Looks the names up. Without `properties` it takes those that the protocol claims. Throws
/// `InputError` for an unknown name.
Model make_model(std::string_view protocol, std::span<const std::string> mutations = {},
                 std::span<const std::string> properties = {});

}  // namespace beegees
