#pragma once

#include "checker/adversary/hostile_input.hpp"
#include "checker/audit/assumptions.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/support/deadline.hpp"
#include "properties/run.hpp"

namespace beegees {

/// Shows that an assumption is false: one replica's run among Byzantine ones, whose last actions
/// are those that `explanation` speaks of.
struct Refutation {
  std::string explanation;
  Departure departure;  ///< The kind of input that did it.
  Run run;
};

struct AuditedAssumption {
  const AssumptionInfo* info;
  std::uint64_t tests;
  std::optional<Refutation> refutation;  ///< If there is one, the assumption is withdrawn.
};

struct Audit {
  Assumptions assumptions{};
  /// All but the promises that are neither used nor declared.
  std::vector<AuditedAssumption> entries{};
  std::uint64_t trials = 0;
  /// If not, the time ran out, and nothing may rest on it.
  bool is_complete = true;
  /// Some of the trials in which the rules have died.
  std::vector<Lead> leads{};
};

inline constexpr std::size_t usual_audit_trials = 2400;
inline constexpr View longest_audit_trial = 24;

/// Holds the protocol's real code to every assumption, in trials of one replica against hostile
/// input. There are fewer for more than 4 replicas. The result is the same at any thread count.
Audit audit(const Model& model, std::size_t replicas, const Limits& limits = {},
            std::size_t trials = usual_audit_trials, bool with_restarts = false);

}  // namespace beegees
