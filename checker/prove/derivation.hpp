#pragma once

// The second half of a proof: one lemma against the solvers, and why it fails if it does.

#include "checker/prove/conformance.hpp"
#include "checker/prove/solving/counter_model.hpp"

namespace beegees::proving {

struct Derivation {
  enum class Outcome { not_tried, proved, is_false, does_not_follow, timed_out, solver_failed };

  Outcome outcome = Outcome::not_tried;
  /// The solver that has proved it, or else why none has.
  std::string detail{};
  /// What its proof uses.
  Places uses{};
  /// The names that it would be proved with, beside those after `from`.
  std::vector<std::string> missing{};
  std::optional<Disproof> disproof{};
  std::optional<CounterModel> counter_model{};
  double seconds = 0;
};

inline constexpr std::string_view violated_by_a_run = "it is false: a run violates it";

/// Looks for a run at whose end that statement is false.
using Falsify = std::function<std::optional<Disproof>(const Statement&)>;

/// A solver gets `patience` for the proof.
Derivation derive(const Contract& contract, std::size_t lemma, const Solvers& solvers,
                  Seconds patience, const Falsify& falsify);

}  // namespace beegees::proving
