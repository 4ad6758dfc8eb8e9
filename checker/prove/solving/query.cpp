#include "checker/prove/solving/query.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/prove/solving/solver.hpp"
#include "traces/io/text.hpp"

namespace beegees::proving {
namespace {

std::string_view sort_of(Type type) { return type == Type::view ? "Int" : name_of(type); }

// The question marks keep a contract's names apart from each other and from those of SMT-LIB.
std::string smt_name(const Variable& variable) { return "?" + variable.name; }
std::string smt_name(const Definition& definition) { return definition.name + "?"; }

std::string declared(std::span<const Variable> variables) {
  std::vector<std::string> pairs;
  for (const Variable& variable : variables)
    pairs.push_back(fmt::format("({} {})", smt_name(variable), sort_of(variable.type)));
  return fmt::format("({})", fmt::join(pairs, " "));
}

/// Whether a term of `formula` has that variable for an argument, outside any quantifier.
bool can_match(const Variable& variable, const Formula& formula) {
  if (formula.kind != Formula::Kind::variable && !formula.variables.empty()) return false;
  const bool is_term =
      formula.definition || (formula.symbol != nullptr && formula.symbol->predefined.empty());
  return std::ranges::any_of(formula.operands, [&](const Formula& operand) {
    if (operand.kind != Formula::Kind::variable) return can_match(variable, operand);
    return is_term && operand.variables[0].slot == variable.slot;
  });
}

/// Variables range as they do for the evaluator, so that a run is a model of the clauses that it
/// meets. A sort of SMT-LIB is never empty, while a run may have no New-view.
///
/// A solver finds values for a variable by matching terms. One that has no term in `matched` gets
/// `any_<sort>`, which is true of everything, and so matches the others that have got it.
std::string bound_by(std::string_view quantifier, std::span<const Variable> variables,
                     std::string body, const Formula& matched = {}) {
  const std::string_view guard = quantifier == "forall" ? "=>" : "and";
  for (const Variable& variable : variables) {
    if (variable.type == Type::view)
      body = fmt::format("({} (<= 0 {} last_view) {})", guard, smt_name(variable), body);
    if (variable.type == Type::new_view) body = fmt::format("({} has_new_views {})", guard, body);
    if (!can_match(variable, matched))
      body = fmt::format("({} (any_{} {}) {})", guard, sort_of(variable.type), smt_name(variable),
                         body);
  }
  return fmt::format("({} {} {})", quantifier, declared(variables), body);
}

bool has_quantifier(const Formula& formula) {
  using enum Formula::Kind;
  return formula.kind == forall || formula.kind == exists || formula.kind == quorum ||
         std::ranges::any_of(formula.operands, has_quantifier);
}

class QueryWriter {
 public:
  std::string text_of(const Formula& formula) {
    switch (formula.kind) {
      case Formula::Kind::number:
        return std::to_string(formula.number);
      case Formula::Kind::variable:
        return smt_name(formula.variables[0]);
      case Formula::Kind::symbol: {
        const Symbol& symbol = *formula.symbol;
        return application(symbol.predefined.empty() ? symbol.name : symbol.predefined, formula);
      }
      case Formula::Kind::call:
        define(*formula.definition);
        return application(smt_name(*formula.definition), formula);
      case Formula::Kind::all:
        return application("and", formula);
      case Formula::Kind::any:
        return application("or", formula);
      case Formula::Kind::implies:
        return application("=>", formula);
      case Formula::Kind::forall:
        return bound_by("forall", formula.variables, text_of(formula.operands[0]),
                        formula.operands[0]);
      case Formula::Kind::exists:
        return bound_by("exists", formula.variables, text_of(formula.operands[0]),
                        formula.operands[0]);
      case Formula::Kind::quorum:
        break;
    }
    // `quorum` is a keyword, so no variable has that name.
    return bound_by(
        "exists", std::array{Variable{"quorum", Type::quorum, 0}},
        fmt::format("(forall {} (=> (member {} ?quorum) {}))", declared(formula.variables),
                    smt_name(formula.variables[0]), text_of(formula.operands[0])));
  }

  /// Its own variables are the likeliest values for those that nothing else matches.
  std::string denial_of(const Formula& lemma) {
    const bool is_universal = lemma.kind == Formula::Kind::forall;
    return fmt::format("(assert (not {}))\n", is_universal ? bound_by("forall", lemma.variables,
                                                                      text_of(lemma.operands[0]))
                                                           : text_of(lemma));
  }

  /// That the lemma fails for some block or view, and for none of a lower view.
  std::string least_counterexample(const Formula& lemma) {
    const Type type = lemma.variables[0].type;
    const auto view_of = [type](const std::string& name) {
      return type == Type::block ? "(view " + name + ")" : name;
    };
    const std::string first = smt_name(lemma.variables[0]);
    const std::string body = text_of(lemma.operands[0]);
    const std::string of_lower = fmt::format("(=> (and (<= 0 {0}) (< {0} {1})) {2})",
                                             view_of(first), view_of("least"), body);
    return fmt::format(
        "(declare-const least {})\n(assert {})\n(assert (not {}))\n", sort_of(type),
        bound_by("forall", lemma.variables, of_lower, lemma.operands[0]),
        bound_by("forall", lemma.variables, fmt::format("(=> (= {} least) {})", first, body)));
  }

  const std::string& definitions() const { return definitions_; }

 private:
  std::string application(std::string_view head, const Formula& formula) {
    std::string text(head);
    for (const Formula& operand : formula.operands) text += " " + text_of(operand);
    return formula.operands.empty() ? text : "(" + text + ")";
  }

  /// A definition with a quantifier stays a symbol, which a solver unfolds only where it is needed.
  /// Unfolded everywhere, it hides that two uses say the same, and proofs take many times as long.
  void define(const Definition& definition) {
    if (!defined_.insert(definition.name).second) return;
    const std::string name = smt_name(definition);
    const std::string body = text_of(definition.body);
    const std::string parameters = declared(definition.parameters);
    if (definition.parameters.empty() || !has_quantifier(definition.body)) {
      definitions_ += fmt::format("(define-fun {} {} Bool\n  {})\n", name, parameters, body);
      return;
    }
    std::vector<std::string_view> sorts;
    std::string use = "(" + name;
    for (const Variable& parameter : definition.parameters) {
      sorts.push_back(sort_of(parameter.type));
      use += " " + smt_name(parameter);
    }
    definitions_ += fmt::format(
        "(declare-fun {0} ({1}) Bool)\n(assert (forall {2} (! (= {3})\n  {4}) :pattern ({3})))))\n",
        name, fmt::join(sorts, " "), parameters, use, body);
  }

  std::set<std::string> defined_;
  std::string definitions_;
};

std::string declarations() {
  std::string text = "(set-logic UFLIA)\n(declare-const has_new_views Bool)\n";
  for (const Type type : {Type::block, Type::replica, Type::new_view, Type::quorum})
    text += fmt::format("(declare-sort {} 0)\n", sort_of(type));
  for (const Type type : {Type::view, Type::block, Type::replica, Type::new_view, Type::quorum}) {
    text += fmt::format(
        "(declare-fun any_{0} ({0}) Bool)\n"
        "(assert (forall ((x {0})) (! (any_{0} x) :pattern ((any_{0} x)))))\n",
        sort_of(type));
  }
  for (const Symbol& symbol : vocabulary()) {
    if (!symbol.predefined.empty()) continue;
    std::vector<std::string_view> sorts(symbol.parameters.size());
    std::ranges::transform(symbol.parameters, sorts.begin(), sort_of);
    text += fmt::format("(declare-fun {} ({}) {})\n", symbol.name, fmt::join(sorts, " "),
                        sort_of(symbol.result));
  }
  return text;
}

std::string comment_on(const Statement& statement) {
  return fmt::format("; {}: {}\n", statement.name, printable(statement.summary));
}

std::string label_of(std::size_t statement) { return fmt::format("s{}", statement); }

std::string script_for(const Contract& contract, const Statement& lemma, bool has_labels) {
  QueryWriter writer;
  std::string assertions;
  for (const std::size_t used : lemma.uses) {
    const Statement& premise = contract.statements[used];
    std::string text = writer.text_of(premise.formula);
    if (has_labels) text = fmt::format("(! {} :named {})", text, label_of(used));
    assertions += fmt::format("{}(assert {})\n", comment_on(premise), text);
  }
  assertions += "\n; The lemma itself, denied.\n";
  assertions += lemma.by_induction ? writer.least_counterexample(lemma.formula)
                                   : writer.denial_of(lemma.formula);
  return fmt::format("{}; It is proved if the answer is unsat.\n{}\n{}\n{}(check-sat)\n",
                     comment_on(lemma), declarations(), writer.definitions(), assertions);
}

}  // namespace

std::string query_for(const Contract& contract, const Statement& lemma) {
  return script_for(contract, lemma, false);
}

std::string core_query_for(const Contract& contract, const Statement& lemma) {
  return "(set-option :produce-unsat-cores true)\n" + script_for(contract, lemma, true) +
         "(get-unsat-core)\n";
}

std::vector<std::size_t> statements_in_core(std::string_view reply, std::vector<std::size_t> uses) {
  const std::vector<std::string_view> labels = atoms_in(reply);
  std::erase_if(uses, [&](std::size_t i) { return std::ranges::count(labels, label_of(i)) == 0; });
  return uses;
}

}  // namespace beegees::proving
