#include "properties/registry.hpp"

#include <algorithm>

namespace beegees {
namespace {

// Written only while the program starts, and in an order that the linker picks.
struct Registry {
  std::vector<const Property*> properties;
  std::vector<const Property*> replaceable;
};

Registry& registry() {
  static Registry only;
  return only;
}

}  // namespace

const std::vector<const Property*>& registered_properties() { return registry().properties; }

bool detail::register_property(const Property& property) noexcept {
  auto& [properties, replaceable] = registry();
  const auto replaced = std::ranges::find(replaceable, property.name, &Property::name);
  if (replaced != replaceable.end()) std::erase(properties, *replaced);
  properties.insert(std::ranges::upper_bound(properties, property.name, {}, &Property::name),
                    &property);
  return true;
}

bool detail::register_replaceable_property(const Property& property) noexcept {
  auto& [properties, replaceable] = registry();
  if (std::ranges::count(properties, property.name, &Property::name) > 0) return true;
  register_property(property);
  replaceable.push_back(&property);
  return true;
}

}  // namespace beegees
