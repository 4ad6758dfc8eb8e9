// Chained protocols and nodes in C++ share the names of --protocol.
#pragma once

#include "checker/model/catalog.hpp"
#include "checker/nodes/catalog.hpp"

namespace beegees::cli {

/// One of the two is null.
struct NamedProtocol {
  std::string_view name;
  const ProtocolDefinition* chained = nullptr;
  const nodes::Definition* node = nullptr;
};

/// A built-in one gives way to the program's own of that name, whatever their kinds.
std::vector<NamedProtocol> all_protocols();

/// Throws `InputError` if there is none of that name, or more than one.
NamedProtocol protocol_named(std::string_view name);

/// Nothing, if there is no name or it means a chained protocol.
std::optional<nodes::Variant> node_named(const std::optional<std::string>& name,
                                         std::span<const std::string> mutations);

}  // namespace beegees::cli
