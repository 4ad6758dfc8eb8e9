#pragma once

#include "properties/name_registry.hpp"
#include "properties/property.hpp"

namespace beegees::detail {

bool register_built_in_property(const Property& property) noexcept;

}  // namespace beegees::detail

#define BEEGEES_BUILT_IN_PROPERTY(Type)                     \
  [[maybe_unused]] static const bool Type##_is_registered = \
      ::beegees::detail::register_built_in_property(::beegees::property_of<Type>)
