#pragma once

#include <set>

#include "checker/prove/solving/grounding.hpp"
#include "checker/prove/solving/solver.hpp"

namespace beegees::proving {

/// Statements, by their places in a contract and in that order.
using Places = std::vector<std::size_t>;

/// Looks for a model in which a lemma is false, among those of one small universe. Unlike a proof,
/// that search always ends. It is only ever a reason to leave a lemma open, or a hint.
class ModelFinder {
 public:
  /// `unknown` means that time has run out, or that something is too large.
  enum class Outcome { found, none, unknown };

  /// All its searches together get `patience`.
  ModelFinder(const Contract& contract, const Statement& lemma, const Universe& universe,
              const Solvers& solvers, Seconds patience);

  /// The statements `chosen` are to be true in it.
  Outcome find(const Places& chosen);
  /// So are all `candidates`. As long as a model breaks some, the last of those is added to
  /// `chosen`. Later statements sum earlier ones up, so few are.
  Outcome find_for_all(const Places& candidates, Places& chosen);

  /// Makes as much of the model false as can be, while it stays one of `statements`.
  void simplify(const Places& statements, Places chosen);
  const Grounding& grounding() const { return grounding_; }
  Value value_of(const Grounding::Choice& choice);

 private:
  Literal literal_of(std::size_t statement);
  bool is_true(Literal literal) { return grounding_.circuit().is_true(literal, values_); }
  std::optional<std::string> reply_to(const std::string& commands);
  bool fetch_model();
  void drop_words(const Places& statements, Places& chosen);
  void drop_facts(const Places& statements);

  const Contract& contract_;
  const Statement& lemma_;
  const Deadline deadline_;
  Grounding grounding_;
  Session session_;
  std::optional<Literal> denial_;
  std::map<std::size_t, Literal> literals_;
  std::vector<char> is_declared_;
  std::set<Literal> switched_;
  std::vector<Literal> wishes_;  ///< They are to be true too.
  std::vector<Literal> true_inputs_;
  Circuit::Values values_;
};

}  // namespace beegees::proving
