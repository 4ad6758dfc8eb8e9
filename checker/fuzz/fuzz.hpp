#pragma once

#include "checker/fuzz/campaign.hpp"

namespace beegees {

/// A campaign of message-level runs without a clock. Each counterexample is shrunk. It calls
/// `validate` first.
FuzzResult fuzz(const Model& model, const Bounds& bounds, const FuzzOptions& options = {});

/// Random message-level runs, one for each seed from `first_seed` on, without guidance.
std::vector<Run> random_runs(const Model& model, const Bounds& bounds, std::uint64_t first_seed,
                             std::size_t count);

}  // namespace beegees
