#pragma once

#include "checker/model/model.hpp"

namespace beegees {

/// The built-in protocols, then those that the program has added. Where both have one of a name,
/// only the program's is here.
const std::vector<ProtocolDefinition>& registered_protocols();

/// Whether the name means a built-in protocol, and not one of the program's own.
bool is_built_in(std::string_view protocol);

/// Looks the names up. Without `properties` it takes those that the protocol claims. Throws
/// `InputError` for an unknown name.
Model make_model(std::string_view protocol, std::span<const std::string> mutations = {},
                 std::span<const std::string> properties = {});

}  // namespace beegees
