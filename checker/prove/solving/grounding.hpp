#pragma once

// Formulas as circuits, over so few things that each quantifier can be written out.

#include <map>

#include "checker/prove/language/contract.hpp"
#include "checker/prove/solving/circuit.hpp"

namespace beegees::proving {

/// How many things a model has. It has 4 replicas.
struct Universe {
  static constexpr Value replicas = 4;

  Value blocks;
  Value new_views;
  Value last_view;
  /// If so, the blocks form a tree, a quorum is any 3 replicas, and only replica 0 may be
  /// Byzantine. Otherwise no word has any meaning but what statements give it, as for a solver.
  bool is_lifelike = false;
};

/// Thrown for a formula with too many cases.
struct TooManyCases {};

class Grounding {
 public:
  /// The values that a term may have, each with its condition. Just one of those is true. With
  /// every input false, it is the first.
  using Choice = std::vector<std::pair<Value, Literal>>;
  /// A word with its arguments.
  using Cell = std::pair<const Symbol*, Symbol::Arguments>;

  explicit Grounding(const Universe& universe) : universe_(universe) {}

  Literal literal_of(const Statement& statement);
  /// That it is false, and by induction true of all lower views. Call it once.
  Literal denial_of(const Statement& lemma);
  /// That each of its cells so far has its first value.
  Literal is_never_true(const Symbol& word);

  const Universe& universe() const { return universe_; }
  Circuit& circuit() { return circuit_; }
  /// All that have been asked for.
  const std::map<Cell, Choice>& cells() const { return cells_; }
  /// What the lemma's leading variables stand for.
  const std::vector<std::pair<Variable, Choice>>& instance() const { return instance_; }

 private:
  using Slots = std::vector<Choice>;

  Literal truth_of(const Formula& formula, Slots& slots);
  Choice choice_of(const Formula& term, Slots& slots);
  template <class Apply>
  Choice applied_to(std::span<const Choice> arguments, const Apply& apply);
  Literal for_all(std::span<const Variable> variables, Slots& slots,
                  const std::function<Literal()>& body);
  Literal has_quorum(const Formula& formula, Slots& slots);
  Literal is_in_range(Type type, const Choice& choice);
  Choice view_of(const Variable& variable, const Choice& choice);
  Literal is_less(const Choice& left, const Choice& right);

  const Choice& cell(const Symbol& word, const Symbol::Arguments& arguments = {});
  std::optional<Choice> lifelike_cell(const Symbol& word, const Symbol::Arguments& of);
  Choice any_below(Value count);
  Value count_of(Type type) const;

  Universe universe_;
  Circuit circuit_;
  Literal has_new_views_ = circuit_.new_input();
  std::map<Cell, Choice> cells_;
  std::map<std::pair<const Definition*, std::vector<Value>>, Literal> calls_;
  std::vector<std::pair<Variable, Choice>> instance_;
  std::size_t cases_ = 0;
};

}  // namespace beegees::proving
