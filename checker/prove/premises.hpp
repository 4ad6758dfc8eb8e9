#pragma once

// A statement whose premise nothing can meet is true, and says nothing. A *premise* is the
// conditions in front of an `implies`, down to a conclusion, as the evaluator counts its tests.

#include "checker/prove/conformance.hpp"

namespace beegees::proving {

/// What whole runs show of a lemma or a claim. Only a claim without a property gets a disproof.
struct PremiseResult : ClauseResult {
  /// The parts of its conjunction whose premise no run has met.
  std::vector<Formula> unmet{};
};

/// By statement, with nothing for a clause. It is the same at any thread count.
std::vector<PremiseResult> meet_premises(const Model& model, const Contract& contract,
                                         std::size_t runs, ThreadPool& pool,
                                         const Deadline& deadline);

/// A whole run at whose end `lemma` is false, if one is found.
std::optional<Disproof> falsify(const Model& model, const Statement& lemma, std::size_t runs,
                                ThreadPool& pool, const Deadline& deadline);

/// Whether a solver has proved that lemma. A no is evidence of nothing.
using Derives = std::function<bool(const Statement&)>;

enum class Premise {
  /// For all that the solvers can tell, it may be met.
  open,
  /// It cannot, but the conclusion is absurd, so that is just what the statement says.
  denied,
  /// It cannot, and so any other conclusion would follow too.
  vacuous,
};

/// What the statements that `lemma` uses say of the premise of its `part`.
Premise judge_premise(const Statement& lemma, const Formula& part, const Derives& derives);

}  // namespace beegees::proving
