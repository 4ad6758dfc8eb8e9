#pragma once

// For a protocol without a contract: which built-in one it keeps.

#include "checker/prove/prove.hpp"

namespace beegees::proving {

/// Tries each built-in contract briefly, and goes on with the one that fits and has most of the
/// protocol's claims. If none fits, it takes the nearest.
Proof prove_with_best_fit(const Model& model, ProveOptions options);

}  // namespace beegees::proving
