#include <algorithm>

#include "properties/property.hpp"

namespace beegees {
namespace {

// Written only while the program starts.
std::vector<const Property*>& registry() {
  static std::vector<const Property*> properties;
  return properties;
}

}  // namespace

const std::vector<const Property*>& registered_properties() { return registry(); }

bool detail::register_property(const Property& property) noexcept {
  auto& properties = registry();
  properties.insert(std::ranges::upper_bound(properties, property.name, {}, &Property::name),
                    &property);
  return true;
}

}  // namespace beegees
