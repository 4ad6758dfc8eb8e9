#include "properties/registry.hpp"

namespace beegees {
namespace {

// Written only while the program starts, and in an order that the linker picks.
auto& registry() {
  static detail::Registry<const Property*, &Property::name> only;
  return only;
}

}  // namespace

const std::vector<const Property*>& registered_properties() { return registry().entries(); }

bool detail::register_property(const Property& property) noexcept {
  registry().add_own(&property);
  registry().sort();
  return true;
}

bool detail::register_built_in_property(const Property& property) noexcept {
  registry().add_built_in(&property);
  registry().sort();
  return true;
}

}  // namespace beegees
