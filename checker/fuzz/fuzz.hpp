#pragma once

#include "checker/adversary/hostile_input.hpp"
#include "checker/campaign/campaign.hpp"
#include "checker/fuzz/fatal_run.hpp"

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

/// Whether a property is told of GST, and so may ask for something that only GST gives.
inline bool may_need_gst(const Property& property) {
  if (&property == &no_crash_property()) return false;
  return property.observer<Proposed>() != nullptr || property.observer<ViewEnded>() != nullptr ||
         property.kind == PropertyKind::recurrence;
}

/// A campaign of message-level runs without a clock. Each counterexample is shrunk. It calls
/// `validate` first.
FuzzResult fuzz(const Model& model, const Bounds& bounds, const FuzzOptions& options = {},
                const Steering& steering = {});

/// A death on hostile input, which may or may not need more than f faults.
struct Lead {
  FatalWork work;
  Departure departure = Departure::none;  ///< The kind of input.
};

/// Throws `FatalRun` if a lead can be shrunk to at most f faults.
void shrink_leads(const Model& model, std::span<const Lead> leads, bool allows_byzantine,
                  const Deadline& deadline);

/// Calls `shrink_leads`, and also throws `FatalRun` if random runs with at most f faults kill the
/// rules. Those have more views, and more blocks in a view, than `bounds` may allow.
void follow_up_deaths(const Model& model, Bounds bounds, std::span<const Lead> leads,
                      const Limits& limits);

/// Random message-level runs, one for each seed from `first_seed` on, without guidance. Throws
/// `FatalRun` if a replica dies in one.
std::vector<Run> random_runs(const Model& model, const Bounds& bounds, std::uint64_t first_seed,
                             std::size_t count);

}  // namespace beegees
