#pragma once

#include "checker/prove/derivation.hpp"
#include "checker/prove/premises.hpp"
#include "checker/prove/refutation.hpp"

namespace beegees::proving {

struct ProveOptions {
  /// Its memory is that of each solver.
  Limits limits{};
  /// Those to prove. Empty means all that the contract has.
  std::vector<std::string> claims{};
  /// If there is one, only it is derived, and no clause is tested.
  std::optional<std::string> lemma{};
  /// Those to try. Empty means all that are known.
  std::vector<std::string> solvers{};
  Seconds lemma_time{30};
  Samples samples{};
  std::size_t audit_trials = usual_audit_trials;
  /// The most whole runs in which to meet the premises, and to test the claims that are no
  /// property.
  std::size_t premise_runs = 1'500;
  /// The fuzzed runs that try to violate the other claims.
  std::uint64_t long_runs = 60'000;
  timed::Timing timing{.delay = timed::Timing{}.max_delay};
  bool lists_no_crash = false;
};

/// What became of one statement of a contract.
struct StatementResult : PremiseResult {
  /// Of a clause: it was tested in full and never broken. Of the others: a solver has derived it
  /// from the statements that it uses, and it is not vacuous.
  bool stands = false;
  /// It is derived, but nothing can meet its premise. Or it is a claim, and no run has.
  bool is_vacuous = false;
  /// The solver that did, or else why it does not stand. Empty for a lemma that was not tried.
  std::string detail{};
  Derivation derivation{};
};

/// How a protocol without a contract has fared with a built-in one, in a short test.
struct Fit {
  std::string contract;
  std::vector<std::string> claims{};  ///< Those that it shares with the protocol.
  std::vector<std::string> broken{};
  std::size_t statements = 0;  ///< That those claims rest on.
};

struct ClaimResult {
  std::size_t statement;
  /// Why it is not proved, or empty.
  std::string obstacle{};
};

struct Proof {
  /// What the claims rest on, and nothing else.
  Contract contract{};
  std::vector<StatementResult> statements{};  ///< In the contract's order.
  std::vector<ClaimResult> claims{};
  Samples played{};
  Refutations refutations{};
  /// If it is to be listed although it is not violated. Only runs have tested it.
  std::optional<PropertyResult> no_crash{};
  /// If the contract was chosen for the protocol: all that were tried, with it first.
  std::vector<Fit> fits{};
  /// What the protocol claims, and that contract does not.
  std::vector<std::string> unclaimed{};
  /// Whether only the last statement was derived, and nothing tested.
  bool is_of_one_lemma = false;
  /// Why the job was not finished, or empty.
  std::string cut_short{};
  double seconds = 0;

  /// Whether some run shows a fault: in a clause, a claim, an assumption or the code as a whole. A
  /// false lemma is a fault of the proof, and nobody has promised the clauses of a chosen contract.
  bool is_refuted() const;
  /// Null if no fuzzed run violates that property.
  const PropertyResult* violation_of(std::string_view property) const;
  bool proves_all() const;
};

/// The contract that a protocol names, or the one with its name.
std::optional<std::string> own_contract_of(const Model& model);

/// Tries to refute the claims, holds the code to the contract's clauses, and then has solvers prove
/// the lemmas of each claim that is left. Before all that, it finds what those without `from` use.
Proof prove(const Model& model, const Contract& contract, const ProveOptions& options = {});

}  // namespace beegees::proving
