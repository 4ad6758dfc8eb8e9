#pragma once

// The one header that a project needs to add nodes in C++, and properties of any nodes. It is
// installed as <beegees/nodes.hpp>, with the headers that it includes.

#include "core/nodes/node.hpp"
#include "properties/nodes/property.hpp"

namespace beegees::nodes::detail {

bool add_node(Definition (*define)()) noexcept;
bool add_property(const PropertyEntry& property) noexcept;

}  // namespace beegees::nodes::detail

/// Makes a node known to `fuzz`, `replay`, `export`, `simulate`, `compare` and `list`. `define`
/// names a function that returns its `Definition`.
#define BEEGEES_NODE(define)                                  \
  [[maybe_unused]] static const bool define##_is_registered = \
      ::beegees::nodes::detail::add_node(define)

/// Makes a property known to `fuzz`, `replay`, `export` and `list`, for a node in any language.
#define BEEGEES_NODE_PROPERTY(Type)                         \
  [[maybe_unused]] static const bool Type##_is_registered = \
      ::beegees::nodes::detail::add_property(::beegees::nodes::detail::entry_for<Type>())
