#include "checker/cli/protocols.hpp"

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/names.hpp"

namespace beegees::cli {

std::vector<NamedProtocol> all_protocols() {
  std::vector<NamedProtocol> all;
  for (const ProtocolDefinition& one : registered_protocols()) all.push_back({one.name, &one});
  for (const nodes::Definition& one : nodes::registered_nodes())
    all.push_back({.name = one.name, .node = &one});
  std::vector<NamedProtocol> kept;
  std::ranges::copy_if(all, std::back_inserter(kept), [&](const NamedProtocol& one) {
    const auto is_namesake = [&](std::string_view other) { return same_name(one.name, other); };
    return !(one.node != nullptr ? is_built_in(*one.node) : is_built_in(one.name)) ||
           std::ranges::count_if(all, is_namesake, &NamedProtocol::name) == 1;
  });
  return kept;
}

NamedProtocol protocol_named(std::string_view name) {
  const std::vector<NamedProtocol> all = all_protocols();
  std::vector<std::string_view> names(all.size());
  std::ranges::transform(all, names.begin(), &NamedProtocol::name);
  const NamedProtocol& found = all[find_name("protocol", name, names)];
  if (std::ranges::count(names, found.name) > 1)
    throw InputError(fmt::format("more than one protocol is named '{}'", found.name));
  return found;
}

std::optional<nodes::Variant> node_named(const std::optional<std::string>& name,
                                         std::span<const std::string> mutations) {
  const nodes::Definition* node = name ? protocol_named(*name).node : nullptr;
  return node != nullptr ? std::optional(nodes::Variant(*node, mutations)) : std::nullopt;
}

}  // namespace beegees::cli
