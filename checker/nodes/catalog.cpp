#include "checker/nodes/catalog.hpp"

#include "checker/nodes/nodes.hpp"
#include "core/monadbft/replica.hpp"
#include "core/simplex/replica.hpp"
#include "properties/name_registry.hpp"
#include "traces/io/names.hpp"

namespace beegees::nodes {
namespace {

auto& node_registry() {
  static auto only = [] {
    beegees::detail::Registry<Definition, &Definition::name> registry;
    registry.add_built_in(simplex::definition());
    registry.add_built_in(monadbft::definition());
    return registry;
  }();
  return only;
}

}  // namespace

bool detail::add_node(Definition (*define)()) noexcept {
  node_registry().add_own(define());
  return true;
}

const std::vector<Definition>& registered_nodes() { return node_registry().entries(); }

bool is_built_in(const Definition& node) { return node_registry().is_built_in(node.name); }

Variant::Variant(const Definition& node, std::span<const std::string> mutations) : node_(&node) {
  std::vector<std::string_view> known;
  known.reserve(node.mutations.size());
  for (const auto& mutation : node.mutations) known.emplace_back(mutation.name);
  for (const std::string& typed : mutations) {
    const std::string_view name = known[find_name(node.name + " mutation", typed, known)];
    if (std::ranges::count(mutations_, name) == 0) mutations_.emplace_back(name);
  }
}

}  // namespace beegees::nodes
