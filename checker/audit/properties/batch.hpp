#pragma once

#include <bitset>

#include "checker/audit/properties/variations.hpp"
#include "checker/model/bounds.hpp"
#include "checker/support/deadline.hpp"
#include "checker/support/ranges.hpp"

namespace beegees::property_audit {

/// What the audit tries on a property: each variation by its index, and then these.
enum Test : std::uint8_t {
  legal_run = variation_count,
  faulty_run,
  determinism,
  invalid_blocks,
  fact_order,
  proposal_filter,
  // To fail these is only to make the call.
  calls_reach,
  calls_expect,
  /// The first of one for each `FactKind`.
  forgetting,
};

inline constexpr std::size_t test_count =
    forgetting + static_cast<std::size_t>(FactKind::logged) + 1;

/// The tests that a property has failed. Crashing or hanging in one is failing it.
using FailedTests = std::bitset<test_count>;

struct BatchResult {
  /// By property: in runs of up to `last_early_view` views, and in later views.
  std::array<FailedTests, max_properties> failed{};
  std::array<FailedTests, max_properties> failed_late{};
  Ranges reached{};
};

/// Puts each property of the model to every test, on the facts of so many random runs and on faulty
/// copies of them. That happens in child processes, since a sound property need not survive facts
/// that no run has.
BatchResult run_batch(const Model& model, const Bounds& bounds, std::uint64_t seed,
                      std::size_t runs, bool by_views, const Deadline& deadline);

}  // namespace beegees::property_audit
