#pragma once

// Users copy core/beegees/ into their projects, so it includes nothing but the public header.
// Inside this tree, this file stands in for that.

#include "core/header.hpp"
#include "core/ledger.hpp"
#include "core/protocol.hpp"
#include "core/tally.hpp"

// A later `namespace beegees::bg` extends this one. So a user's copy has other symbols than the
// built-in replica, and links beside it.
namespace beegees {
inline namespace built_in {
namespace bg {}
}  // namespace built_in
}  // namespace beegees
