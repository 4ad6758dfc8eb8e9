#pragma once

#include "properties/property.hpp"

namespace beegees::detail {

bool register_replaceable_property(const Property& property) noexcept;

}  // namespace beegees::detail

/// For a built-in property that came after the first release. A program may have had one of that
/// name before, and then keeps its own.
#define BEEGEES_REPLACEABLE_PROPERTY(Type)                  \
  [[maybe_unused]] static const bool Type##_is_registered = \
      ::beegees::detail::register_replaceable_property(::beegees::property_of<Type>)
