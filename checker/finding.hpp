#pragma once

#include <string>

#include "checker/world/run.hpp"
#include "traces/verdict.hpp"

namespace beegees {

/// What a search found out about one property.
struct Finding {
  std::string property;
  Verdict verdict = Verdict::incomplete;
  /// The view in which the property breaks, else the views that were fully explored.
  View views = 0;
  /// How often the property was put to the test.
  std::uint64_t tests = 0;
  /// The run that violates it. A witness that no run reaches is violated without one.
  std::optional<Run> counterexample{};
};

}  // namespace beegees
