#pragma once

#include "checker/adversary/hostile_input.hpp"
#include "checker/campaign/campaign.hpp"
#include "checker/model/model.hpp"

namespace beegees {

/// What only a campaign of a chained protocol without a clock can be asked for.
struct Steering {
  /// Whether it judges `synchrony`, for a protocol that synchronizes its own views.
  bool heals = false;
  /// The kinds of input to try most.
  std::vector<Departure> focus{};
  /// Gets each of the first `FuzzOptions::least_runs` runs, and its number, on any thread.
  std::function<void(std::uint64_t, const Run&)> inspect{};
};

/// A campaign of message-level runs without a clock. Each counterexample is shrunk. It calls
/// `validate` first.
FuzzResult fuzz(const Model& model, const Bounds& bounds, const FuzzOptions& options = {},
                const Steering& steering = {});

/// Random message-level runs, one for each seed from `first_seed` on, without guidance.
std::vector<Run> random_runs(const Model& model, const Bounds& bounds, std::uint64_t first_seed,
                             std::size_t count);

}  // namespace beegees
