#pragma once

#include <string>

#include "core/types.hpp"

namespace beegees {

enum class PropertyKind {
  invariant,   ///< `Judge::expect` never fails. Deadlines after GST are of this kind too.
  witness,     ///< Some run calls `Judge::reach`.
  recurrence,  ///< No run after GST can go round a cycle without calling `Judge::reach`.
};

/// One property's record over one or more runs.
struct Score {
  std::uint64_t tests = 0;  ///< How often it was put to the test. Zero means vacuous.
  bool violated = false;
  bool reached = false;
  View view = 0;              ///< Where it was violated or first reached.
  std::string explanation{};  ///< Filled only when blocks have names, as in a replay.

  bool operator==(const Score&) const = default;
};

}  // namespace beegees
