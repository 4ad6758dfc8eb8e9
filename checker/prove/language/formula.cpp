#include "checker/prove/language/formula.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace beegees::proving {
namespace spelling {
namespace {

using enum Formula::Kind;

/// From the loosest to the tightest.
enum class Strength { quantifier, implication, disjunction, conjunction, negation, operand };

Strength strength_of(const Formula& formula) {
  if (formula.kind == forall || formula.kind == exists || formula.kind == quorum)
    return Strength::quantifier;
  if (formula.kind == implies) return Strength::implication;
  if (formula.kind == any) return Strength::disjunction;
  if (formula.kind == all) return Strength::conjunction;
  const bool is_operator = formula.kind == symbol && !formula.symbol->predefined.empty();
  return is_operator && formula.type == Type::truth ? Strength::negation : Strength::operand;
}

std::string operands_of(const Formula& formula, std::string_view separator, Strength least) {
  std::vector<std::string> texts;
  texts.reserve(formula.operands.size());
  for (const Formula& operand : formula.operands)
    texts.push_back(strength_of(operand) < least ? "(" + text_of(operand) + ")" : text_of(operand));
  return fmt::to_string(fmt::join(texts, separator));
}

std::string application(std::string_view name, const Formula& formula) {
  if (formula.operands.empty()) return std::string(name);
  return fmt::format("{}({})", name, operands_of(formula, ", ", Strength::operand));
}

std::string quantification(std::string_view word, const Formula& formula) {
  std::vector<std::string> variables;
  variables.reserve(formula.variables.size());
  for (const Variable& bound : formula.variables)
    variables.push_back(fmt::format("{}: {}", bound.name, name_of(bound.type)));
  return fmt::format("{} {}. {}", word, fmt::join(variables, ", "), text_of(formula.operands[0]));
}

}  // namespace
}  // namespace spelling

std::string text_of(const Formula& formula) {
  using namespace spelling;
  switch (formula.kind) {
    case Formula::Kind::number:
      return std::to_string(formula.number);
    case Formula::Kind::variable:
      return formula.variables[0].name;
    case Formula::Kind::call:
      return application(formula.definition->name, formula);
    case Formula::Kind::all:
      return operands_of(formula, " and ", Strength::conjunction);
    case Formula::Kind::any:
      return operands_of(formula, " or ", Strength::disjunction);
    case Formula::Kind::implies:
      return operands_of(formula, " implies ", Strength::disjunction);
    case Formula::Kind::forall:
      return quantification("forall", formula);
    case Formula::Kind::exists:
      return quantification("exists", formula);
    case Formula::Kind::quorum:
      return quantification("quorum", formula);
    case Formula::Kind::symbol:
      break;
  }
  const Symbol& word = *formula.symbol;
  if (word.predefined.empty()) return application(word.name, formula);
  if (word.name == "not") return "not " + operands_of(formula, "", Strength::operand);
  return operands_of(formula, fmt::format(" {} ", word.name), Strength::operand);
}

}  // namespace beegees::proving
