#pragma once

#include "checker/model/model.hpp"

namespace beegees {

/// The built-in protocols, then those that the program has added.
const std::vector<ProtocolDefinition>& registered_protocols();

/// Looks the names up. Without `properties` it takes those that the protocol claims. Throws
/// `InputError` for an unknown name.
Model make_model(std::string_view protocol, std::span<const std::string> mutations = {},
                 std::span<const std::string> properties = {});

}  // namespace beegees
