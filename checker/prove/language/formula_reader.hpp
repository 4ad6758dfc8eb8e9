#pragma once

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "checker/prove/language/formula.hpp"
#include "checker/prove/language/tokens.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"
#include "traces/limits.hpp"

namespace beegees::proving {

/// Parses one formula, and checks its types.
class FormulaReader {
 public:
  FormulaReader(Tokens& tokens, const Definitions& definitions)
      : tokens_(tokens), definitions_(definitions) {}

  /// Reads "a, b: Block, n: Replica", and brings those into scope.
  std::vector<Variable> read_variables() {
    const auto first = std::ssize(scope_);
    do {
      const std::size_t untyped = scope_.size();
      do {
        if (scope_.size() == most_variables) tokens_.fail(tokens_.next(), "too many variables");
        scope_.push_back({read_new_name(), Type::truth, scope_.size()});
      } while (tokens_.accept(","));
      tokens_.expect(":");
      const Token name = tokens_.take_name("a type");
      const auto types = std::span(type_names).subspan(1);
      const auto found = std::ranges::find(types, name.spelling);
      if (found == types.end()) tokens_.fail(name, unknown_name("type", name.spelling, types));
      for (Variable& variable : std::span(scope_).subspan(untyped))
        variable.type = static_cast<Type>(1 + (found - types.begin()));
    } while (tokens_.accept(","));
    return {scope_.begin() + first, scope_.end()};
  }

  /// Brings `self` into scope.
  Variable declare_self() {
    return scope_.emplace_back(Variable{"self", Type::replica, scope_.size()});
  }

  /// Reads a name that no variable, definition or symbol has.
  std::string read_new_name() {
    const Token token = tokens_.take_name("a name");
    const std::string_view name = token.spelling;
    const Symbol* symbol = find_symbol(name);
    if (find_variable(name) != nullptr || find_definition(name) ||
        (symbol != nullptr && !symbol->may_be_hidden))
      tokens_.fail(token, in_quotes(name) + " already has a meaning here");
    return std::string(name);
  }

  Formula read_formula() { return read(&FormulaReader::implication, Type::truth); }

 private:
  using Kind = Formula::Kind;
  using Rule = Formula (FormulaReader::*)();

  static constexpr Value largest_number = 1'000'000;
  static constexpr std::size_t most_variables = 32;
  // Definitions multiply each other's size, and every walk over a formula is recursive.
  static constexpr std::size_t most_parts = 2'000;

  /// With every definition written out.
  static std::size_t count_parts(const Formula& formula) {
    std::size_t parts = 1 + (formula.definition ? count_parts(formula.definition->body) : 0);
    for (const Formula& operand : formula.operands) parts += count_parts(operand);
    return parts;
  }

  static std::string in_words(Type type) {
    return type == Type::truth ? "a statement" : fmt::format("a {}", name_of(type));
  }

  Formula read(Rule rule, std::optional<Type> type) {
    const Token start = tokens_.next();
    if (++nesting_ > max_nesting) tokens_.fail(start, "the formula is nested too deeply");
    Formula formula = (this->*rule)();
    --nesting_;
    if (type) require(*type, formula, start);
    return formula;
  }

  void require(Type type, const Formula& formula, const Token& start) const {
    if (formula.type == type) return;
    tokens_.fail(start, fmt::format("expected {}, not {}", in_words(type), in_words(formula.type)));
  }

  Formula list(Kind kind, std::string_view separator, Rule rule) {
    const Token start = tokens_.next();
    Formula first = (this->*rule)();
    if (!tokens_.is_at(separator)) return first;
    require(Type::truth, first, start);
    Formula formula{kind};
    formula.operands.push_back(std::move(first));
    while (tokens_.accept(separator)) formula.operands.push_back(read(rule, Type::truth));
    return formula;
  }

  // From the loosest binding to the tightest.
  Formula implication() {
    const Token start = tokens_.next();
    Formula condition = disjunction();
    if (!tokens_.accept("implies")) return condition;
    require(Type::truth, condition, start);
    return joined(Kind::implies, std::move(condition), read_formula());
  }

  Formula disjunction() { return list(Kind::any, "or", &FormulaReader::conjunction); }
  Formula conjunction() { return list(Kind::all, "and", &FormulaReader::negation); }

  Formula negation() {
    if (tokens_.accept("not")) return applied("not", read(&FormulaReader::negation, Type::truth));
    if (tokens_.accept("forall")) return quantification(Kind::forall);
    if (tokens_.accept("exists")) return quantification(Kind::exists);
    return tokens_.accept("quorum") ? quantification(Kind::quorum) : comparison();
  }

  Formula quantification(Kind kind) {
    const Token start = tokens_.next();
    std::vector<Variable> variables = read_variables();
    if (kind == Kind::quorum && (variables.size() != 1 || variables[0].type != Type::replica))
      tokens_.fail(start, "'quorum' takes one variable, of type Replica");
    tokens_.expect(".");
    Formula body = read_formula();
    scope_.erase(scope_.end() - std::ssize(variables), scope_.end());
    return quantified(kind, std::move(variables), std::move(body));
  }

  Formula comparison() {
    const Token start = tokens_.next();
    Formula left = sum();
    for (const std::string_view mark : {"==", "!=", "<", "<=", ">", ">="}) {
      if (!tokens_.accept(mark)) continue;
      if (mark != "==" && mark != "!=") require(Type::view, left, start);
      Formula right = read(&FormulaReader::sum, left.type);
      return applied(mark, std::move(left), std::move(right));
    }
    if (tokens_.is_at("=")) tokens_.fail_expecting("'=='");
    return left;
  }

  Formula sum() {
    const Token start = tokens_.next();
    Formula left = operand();
    for (std::size_t terms = 0; tokens_.is_at("+") || tokens_.is_at("-"); ++terms) {
      if (terms == max_nesting) tokens_.fail(start, "the sum is too long");
      require(Type::view, left, start);
      const std::string_view mark = tokens_.take(Token::Kind::mark, "").spelling;
      left = applied(mark, std::move(left), tokens_.accept("phases") ? phases() : number());
    }
    return left;
  }

  static Formula phases() {
    return {.kind = Kind::symbol, .type = Type::view, .symbol = find_symbol("phases")};
  }

  Formula number() {
    const Token token = tokens_.take(Token::Kind::number, "a number");
    Formula formula{Kind::number, Type::view};
    const char* digits = token.spelling.data();
    if (std::from_chars(digits, digits + token.spelling.size(), formula.number).ec != std::errc{} ||
        formula.number > largest_number) {
      tokens_.fail(token, fmt::format("a number may be at most {}", largest_number));
    }
    return formula;
  }

  Formula operand() {
    if (tokens_.next().kind == Token::Kind::number) return number();
    if (tokens_.accept("(")) {
      Formula inner = read(&FormulaReader::implication, std::nullopt);
      tokens_.expect(")");
      return inner;
    }
    const Token name = tokens_.is_at("self") ? tokens_.take(Token::Kind::word, "")
                                             : tokens_.take_name("a term or a statement");
    if (const Variable* variable = find_variable(name.spelling))
      return {.kind = Kind::variable, .type = variable->type, .variables = {*variable}};
    const std::shared_ptr<const Definition> definition = find_definition(name.spelling);
    if (const Symbol* symbol = find_symbol(name.spelling); symbol != nullptr && !definition) {
      return {.kind = Kind::symbol,
              .type = symbol->result,
              .operands = arguments(symbol->parameters),
              .symbol = symbol};
    }
    if (!definition) fail_unknown(name);
    parts_ += count_parts(definition->body);
    if (parts_ > most_parts)
      tokens_.fail(name, "with its definitions written out, the formula is too large");
    std::vector<Type> types(definition->parameters.size());
    std::ranges::transform(definition->parameters, types.begin(), &Variable::type);
    return {.kind = Kind::call, .operands = arguments(types), .definition = definition};
  }

  std::vector<Formula> arguments(const std::vector<Type>& types) {
    std::vector<Formula> operands;
    for (const Type type : types) {
      tokens_.expect(operands.empty() ? "(" : ",");
      operands.push_back(read(&FormulaReader::sum, type));
    }
    if (!types.empty()) tokens_.expect(")");
    return operands;
  }

  const Variable* find_variable(std::string_view name) const {
    const auto found = std::ranges::find(scope_, name, &Variable::name);
    return found != scope_.end() ? &*found : nullptr;
  }

  std::shared_ptr<const Definition> find_definition(std::string_view name) const {
    const auto found = std::ranges::find(definitions_, name, &Definition::name);
    return found != definitions_.end() ? *found : nullptr;
  }

  [[noreturn]] void fail_unknown(const Token& name) const {
    if (name.spelling == "self") tokens_.fail(name, "only a code clause can speak of 'self'");
    std::vector<std::string_view> names;
    for (const Symbol& symbol : vocabulary()) {
      if (symbol.predefined.empty()) names.push_back(symbol.name);
    }
    for (const auto& definition : definitions_) names.emplace_back(definition->name);
    for (const Variable& variable : scope_) names.emplace_back(variable.name);
    names.insert(names.end(), Tokens::keywords.begin(), Tokens::keywords.end());
    tokens_.fail(name, unknown_name("name", name.spelling, names));
  }

  Tokens& tokens_;
  const Definitions& definitions_;
  std::vector<Variable> scope_;
  std::size_t nesting_ = 0;
  std::size_t parts_ = 0;  // of the definitions that it has used
};

}  // namespace beegees::proving
