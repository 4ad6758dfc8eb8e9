#pragma once

#include "checker/prove/language/formula.hpp"

namespace beegees::proving {

struct Binding {
  Variable variable;
  Value value;
};

/// The innermost conclusion that is false.
struct FalsePart {
  std::string text{};
  std::string definition{};  ///< The one that it stands in, if any.
  /// The values of its terms, each with its text for a name.
  std::vector<Binding> terms{};
  /// For each `quorum` in it, what is to be true of a quorum, and the replicas that it is true of.
  std::vector<std::pair<std::string, ReplicaSet>> quorums{};
};

struct Evaluation {
  bool holds = true;
  /// How often a conclusion was reached: the cases that met every condition in front of it.
  std::uint64_t tests = 0;
  /// If it does not hold, the values of the leading `forall`s for which it fails.
  std::vector<Binding> bindings{};
  FalsePart part{};
  /// How many values it gave to variables.
  std::size_t work = 0;
  /// It holds for the values that were tried, and those were not all.
  bool is_partial = false;
};

/// What to do about a history that has too many values to try.
enum class Excess {
  is_error,
  /// Variables take the newest values first, and the test stops after a few milliseconds' work. If
  /// it does, it is done again with only the notable blocks, wherever that can only hide a failure.
  is_left_out,
};

/// An equivalent formula that is quicker to evaluate: each condition under a quantifier moves out
/// to just after the last variable that it needs.
Formula with_early_conditions(const Formula& formula);

/// `formula` has no free variables. Throws `InputError` for an excess that is an error.
Evaluation evaluate(const Formula& formula, const History& history,
                    Excess excess = Excess::is_error);

}  // namespace beegees::proving
