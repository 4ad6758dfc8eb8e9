#pragma once

// Finds out what each property depends on, by telling it runs that differ in one thing at a time.
// What a property declares plays no part, but for being held against the findings.

#include "checker/audit/reads.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "checker/support/deadline.hpp"
#include "checker/support/ranges.hpp"

namespace beegees {

/// A statement about one property that a search relies on, or that the property makes itself.
struct PropertyAssumption {
  std::string_view name;
  std::string_view statement;
  /// Without a premise, the property gets no "holds". Without any other, the search takes longer.
  bool is_premise;
  std::optional<std::string> refutation{};
};

struct PropertyAudit {
  std::string_view property{};
  Reads reads{};
  /// What it depends on that costs a search a view or more of depth, if anything.
  std::string costly_read{};
  /// Its `remember` leaves something out, so the facts themselves have to tell states apart.
  bool needs_history = false;
  /// It would be violated if it were told of the proposals that its `observes` keeps from it.
  bool relies_on_filter = false;
  std::vector<PropertyAssumption> assumptions{};
  std::uint64_t runs = 0;
  /// It depends on more in late views than in those that the search was audited for.
  bool differs_in_late_views = false;
  Ranges reached{};

  const PropertyAssumption* withdrawn_premise() const;
};

struct PropertyAuditOptions {
  /// Whether the search is by views. If not, it takes facts in any order and merges after each.
  bool by_views = true;
  std::size_t runs = 1'024;
  Limits limits{};
};

/// In the order of `Model::properties`. It does not depend on the threads,
/// and is worth nothing if the time runs out. Throws `PropertyError` if a property crashes or hangs
/// in a legal run.
std::vector<PropertyAudit> audit_properties(const Model& model, const Bounds& bounds,
                                            const PropertyAuditOptions& options = {});

}  // namespace beegees
