#pragma once

#include <span>
#include <string>

#include "checker/support/deadline.hpp"

namespace beegees::proving {

inline constexpr std::array<std::string_view, 2> known_solvers{"z3", "cvc5"};

struct Answer {
  bool is_unsat = false;
  /// The solver that showed it, or else what became of each.
  std::string detail{};
  double seconds = 0;
};

/// Whether that program is on `PATH`.
bool is_installed(std::string_view solver);

/// Starts all the solvers on `query`, and takes the first that decides it. Each is good at other
/// lemmas. They get `patience`, unless the deadline comes first.
Answer ask(std::span<const std::string> solvers, const std::string& query, Seconds patience,
           const Deadline& deadline);

}  // namespace beegees::proving
