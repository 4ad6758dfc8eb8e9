#pragma once

#include "checker/views/round.hpp"
#include "checker/world/run.hpp"

namespace beegees {

/// Spells out views 1, 2 and so on as single actions, up to the end of the last.
Run enact(const Scope& scope, std::span<const Move> moves);

}  // namespace beegees
