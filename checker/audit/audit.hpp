#pragma once

#include "checker/adversary/hostile_input.hpp"
#include "checker/audit/assumptions.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/support/deadline.hpp"
#include "checker/support/ranges.hpp"
#include "properties/run.hpp"

namespace beegees {

/// Where a test was made, as seen from the bounds of a search.
struct Place {
  enum class Kind : std::uint8_t {
    within,
    later_view,  ///< Only its view is beyond them.
    more_replicas,
    more_restarts,
    more_blocks,
  };

  Kind kind = Kind::within;
  std::size_t amount = 0;  ///< Of what is beyond them.

  auto operator<=>(const Place&) const = default;
};

/// Shows that an assumption is false: one replica's run among Byzantine ones, whose last actions
/// are those that `explanation` speaks of.
struct Refutation {
  std::string explanation;
  Departure departure;  ///< The kind of input that did it.
  Run run;
  Place place{};
};

struct AuditedAssumption {
  const AssumptionInfo* info;
  std::uint64_t tests;
  std::optional<Refutation> refutation;  ///< If there is one, the assumption is withdrawn.
  /// Otherwise, one that lies beyond the bounds. It costs the search nothing.
  std::optional<Refutation> beyond_bounds{};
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
  Ranges reached{};

  /// The first assumption that would be withdrawn if the bound on views were higher, or null.
  const AuditedAssumption* failing_in_later_views() const;
};

inline constexpr std::size_t usual_audit_trials = 2400;
/// Of those that are not stretched.
inline constexpr View longest_audit_trial = 24;

/// Holds the protocol's real code to every assumption, in trials of one replica against hostile
/// input. There are fewer for more than 4 replicas. Some more go far beyond `bounds`, and withdraw
/// nothing. The result is the same at any thread count.
Audit audit(const Model& model, const Bounds& bounds, const Limits& limits = {},
            std::size_t trials = usual_audit_trials);

/// The same with no bound on views or blocks, nor on restarts if there are any.
Audit audit(const Model& model, std::size_t replicas, const Limits& limits = {},
            std::size_t trials = usual_audit_trials, bool with_restarts = false);

}  // namespace beegees
