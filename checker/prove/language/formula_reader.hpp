#pragma once

#include "checker/prove/language/formula.hpp"
#include "checker/prove/language/tokens.hpp"

namespace beegees::proving {

using Definitions = std::vector<std::shared_ptr<const Definition>>;

/// Parses one formula, and checks its types.
class FormulaReader {
 public:
  FormulaReader(Tokens& tokens, const Definitions& definitions)
      : tokens_(tokens), definitions_(definitions) {}

  /// Reads "a, b: Block, n: Replica", and brings those into scope.
  std::vector<Variable> read_variables();
  /// Brings `self` into scope.
  Variable declare_self();
  /// Reads a name that no variable, definition or symbol has.
  std::string read_new_name();
  Formula read_formula() { return read(&FormulaReader::implication, Type::truth); }

 private:
  using Rule = Formula (FormulaReader::*)();

  Formula read(Rule rule, std::optional<Type> type);
  void require(Type type, const Formula& formula, const Token& start) const;
  Formula list(Formula::Kind kind, std::string_view separator, Rule rule);

  // From the loosest binding to the tightest.
  Formula implication();
  Formula disjunction() { return list(Formula::Kind::any, "or", &FormulaReader::conjunction); }
  Formula conjunction() { return list(Formula::Kind::all, "and", &FormulaReader::negation); }
  Formula negation();
  Formula quantification(Formula::Kind kind);
  Formula comparison();
  Formula sum();
  Formula number();
  Formula operand();

  std::vector<Formula> arguments(const std::vector<Type>& types);
  const Variable* find_variable(std::string_view name) const;
  std::shared_ptr<const Definition> find_definition(std::string_view name) const;
  [[noreturn]] void fail_unknown(const Token& name) const;

  Tokens& tokens_;
  const Definitions& definitions_;
  std::vector<Variable> scope_;
  std::size_t nesting_ = 0;
  std::size_t parts_ = 0;  // of the definitions that it has used
};

/// `symbol`, applied to one or two operands.
Formula applied(std::string_view symbol, Formula first, std::optional<Formula> second = {});

}  // namespace beegees::proving
