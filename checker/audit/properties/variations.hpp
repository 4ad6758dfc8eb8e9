#pragma once

// A variation changes one thing in a log that a search may leave out, or never varies. A property
// that then rules or remembers otherwise depends on that thing.

#include "checker/audit/properties/listener.hpp"
#include "checker/audit/reads.hpp"

namespace beegees::property_audit {

/// What only a later view shows of a property is of no account to a search that ends by this one.
inline constexpr View last_early_view = 24;

struct VariedLog {
  FactLog log;
  Renaming renaming{};
  /// If unset, the entries are told as they are. Otherwise this tells them, and may look at what
  /// the property holds as it goes.
  void (*tell)(const FactLog&, Listener&, Random&) = nullptr;
};

struct Variation {
  /// What a property reads if it notices. Unset for what no search covers.
  std::optional<Read> read;
  /// Completes "it depends on".
  std::string_view subject;
  /// `log` is sorted by view.
  VariedLog (*apply)(const FactLog& log, Random& random);
  /// A property that looks at no such fact cannot notice.
  std::optional<FactKind> only_in{};
  /// It adds or drops commits, so the number of tests may change.
  bool changes_commits = false;
  /// It goes beyond `last_early_view`.
  bool is_late = false;
};

inline constexpr std::size_t variation_count = 24;

/// Of two that a property notices, the earlier is the better explanation.
const std::array<Variation, variation_count>& all_variations();

}  // namespace beegees::property_audit
