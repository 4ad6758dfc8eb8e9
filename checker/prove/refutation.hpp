#pragma once

// Before it derives anything, `prove` tries to refute the claims with the tool's other means.

#include "checker/audit/audit.hpp"
#include "checker/check/long_runs.hpp"
#include "checker/prove/language/contract.hpp"

namespace beegees::proving {

struct Refutations {
  std::uint64_t audit_trials = 0;
  /// The assumptions that the audit refuted, of those that the tests of the clauses rest on.
  std::vector<AuditedAssumption> withdrawn{};
  LongRuns fuzzed{};
};

/// Whether the statement at `index` rests on what the network guarantees after GST.
bool needs_gst(const Contract& contract, std::size_t index);

/// For rules that have died where that may be no violation. Throws `FatalRun` if it is one.
void follow_up_deaths(const Model& model, std::span<const Lead> leads, const Limits& limits);
/// For rules that hostile input nearly always kills.
[[noreturn]] void give_up_on_deaths(std::string_view example);

/// Audits the rules, and fuzzes each claim that is a property, with and without a clock.
Refutations try_to_refute(const Model& model, const Contract& contract, std::size_t audit_trials,
                          LongRunOptions options);

}  // namespace beegees::proving
