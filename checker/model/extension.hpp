#pragma once

// The one header that a project needs to add its own properties and protocols. It is installed as
// <beegees/extension.hpp>, with the headers that it includes and no others.

#include "core/header.hpp"
#include "core/ledger.hpp"
#include "core/protocol.hpp"
#include "core/tally.hpp"
#include "properties/parts/always.hpp"
#include "properties/parts/grows.hpp"
#include "properties/parts/within.hpp"
#include "properties/property.hpp"

namespace beegees::detail {

bool add_protocol(ProtocolDefinition (*define)()) noexcept;

}  // namespace beegees::detail

/// Makes a protocol known to every command. `define` names a function that returns its
/// `ProtocolDefinition`.
#define BEEGEES_PROTOCOL(define)                              \
  [[maybe_unused]] static const bool define##_is_registered = \
      ::beegees::detail::add_protocol(define)
