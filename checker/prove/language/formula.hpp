#pragma once

#include <algorithm>

#include "checker/prove/vocabulary.hpp"

namespace beegees::proving {

struct Variable {
  std::string name;
  Type type;
  /// Its place among the variables in scope, counted from the outermost.
  std::size_t slot;
};

struct Definition;

/// A formula of first-order logic, or a term in one.
struct Formula {
  enum class Kind {
    number,
    variable,  ///< The one in `variables`.
    symbol,
    call,
    all,  ///< Conjunction.
    any,  ///< Disjunction.
    implies,
    forall,
    exists,
    quorum,  ///< True of at least n − f replicas.
  };

  Kind kind;
  Type type = Type::truth;
  std::vector<Formula> operands{};
  std::vector<Variable> variables{};
  Value number = 0;
  const Symbol* symbol = nullptr;
  std::shared_ptr<const Definition> definition{};
};

/// A named formula. Its parameters take the first slots.
struct Definition {
  std::string name;
  std::vector<Variable> parameters;
  Formula body;
};

using Definitions = std::vector<std::shared_ptr<const Definition>>;

/// As a contract would have it.
std::string text_of(const Formula& formula);

inline bool mentions_any(const Formula& formula, std::span<const Variable> variables) {
  if (formula.kind == Formula::Kind::variable)
    return std::ranges::count(variables, formula.variables[0].slot, &Variable::slot) > 0;
  return std::ranges::any_of(
      formula.operands, [&](const Formula& operand) { return mentions_any(operand, variables); });
}

/// `left` and `right`, joined by `kind`.
inline Formula joined(Formula::Kind kind, Formula left, Formula right) {
  Formula formula{kind};
  formula.operands.push_back(std::move(left));
  formula.operands.push_back(std::move(right));
  return formula;
}

inline Formula quantified(Formula::Kind kind, std::vector<Variable> variables, Formula body) {
  Formula formula{.kind = kind, .variables = std::move(variables)};
  formula.operands.push_back(std::move(body));
  return formula;
}

/// `symbol`, applied to one or two operands.
inline Formula applied(std::string_view symbol, Formula first, std::optional<Formula> second = {}) {
  Formula formula{.kind = Formula::Kind::symbol, .symbol = find_symbol(symbol)};
  formula.type = formula.symbol->result;
  formula.operands.push_back(std::move(first));
  if (second) formula.operands.push_back(*std::move(second));
  return formula;
}

}  // namespace beegees::proving
