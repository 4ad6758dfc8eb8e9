#pragma once

// Nothing follows the last view, so only what the properties see of it matters.

#include "checker/engines/views/reductions/forget_past/forget_past.hpp"
#include "checker/search/state_space.hpp"

namespace beegees::last_view {

/// Whether the state that an expansion leaves can be ignored.
inline bool applies(const Scope& scope, Purpose purpose) {
  return scope.reductions.last_view && purpose == Purpose::judge;
}

/// Whether, on top of that, no property can tell two blocks with one parent and QC apart.
inline bool merges_blocks(const Scope& scope, Purpose purpose) {
  return applies(scope, purpose) && !scope.sees_history();
}

/// Whether a state at the end of `view` need only be good for one more.
inline bool one_view_left(const Scope& scope, View view) {
  return scope.reductions.last_view && forget_past::applies(scope) &&
         scope.bounds.views == view + 1;
}

}  // namespace beegees::last_view
