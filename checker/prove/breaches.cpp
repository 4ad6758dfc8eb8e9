#include "checker/prove/breaches.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/prove/conformance.hpp"
#include "checker/prove/prove.hpp"
#include "traces/input_error.hpp"
#include "traces/wording.hpp"

namespace beegees::proving {
namespace {

// Each step looks at all the blocks so far. This is about a second, and is no time limit so that a
// story is the same on any machine.
constexpr std::size_t most_work = 20'000'000;
// A run that violates nothing has no cause to find.
constexpr std::size_t most_idle_work = most_work / 10;

struct OpenClause {
  const Statement* statement;
  Formula formula;
  /// The last step that violates a property that rests on it.
  std::optional<std::size_t> needed_until{};
};

// A lemma may have a property's name, and mean something else.
auto claim_to(std::string_view property, const Contract& contract) {
  return std::ranges::find_if(contract.statements, [&](const Statement& statement) {
    return statement.kind == Statement::Kind::claim && statement.name == property;
  });
}

std::vector<OpenClause> clauses_to_try(const Contract& contract, const Account& account) {
  const std::vector<Statement>& statements = contract.statements;
  std::vector<std::optional<std::size_t>> needed_until(statements.size());
  bool tries_all = account.first_violation() == nullptr;
  for (const Account::Outcome& outcome : account.outcomes) {
    if (outcome.verdict != Verdict::violated) continue;
    const auto stated = claim_to(outcome.property, contract);
    tries_all |= stated == statements.end();
    if (stated == statements.end()) continue;
    const auto basis = contract.basis_of(static_cast<std::size_t>(stated - statements.begin()));
    for (std::size_t i = 0; i < basis.size(); ++i) {
      if (basis[i]) needed_until[i] = std::max(needed_until[i], std::optional(outcome.step));
    }
  }
  std::vector<OpenClause> clauses;
  for (std::size_t i = 0; i < statements.size(); ++i) {
    if (statements[i].kind == Statement::Kind::code && (tries_all || needed_until[i]))
      clauses.push_back(
          {&statements[i], with_early_conditions(statements[i].formula), needed_until[i]});
  }
  return clauses;
}

std::string instance_in_words(std::span<const Binding> bindings, const History& history,
                              const BlockNamer& names) {
  std::vector<std::string> things;
  for (const Binding& binding : bindings) {
    const Type type = binding.variable.type;
    const char* noun = type == Type::replica ? "replica " : type == Type::view ? "view " : "";
    things.push_back(noun + thing_in_words(thing_of(binding, history), names));
  }
  return list_in_words(things);
}

void find_breaches(const Model& model, const Trace& trace, Account::Conformance& found) {
  const Contract contract = load_contract(found.contract);
  if (const Account::Outcome* violation = trace.first_violation())
    found.claims_violated = claim_to(violation->property, contract) != contract.statements.end();
  std::vector<OpenClause> clauses = clauses_to_try(contract, trace);
  Run run = trace.run();
  if (!trace.death.empty()) run.actions.pop_back();
  const BlockNamer names = std::bind_front(&Trace::name_of, &trace);
  const Model rules = model.with({}).with_synchrony();
  History history(rules, run.setup);
  // No claim follows from the clauses alone if too many replicas are faulty.
  const bool has_honest_quorum = run.setup.honest().size() >= run.setup.config.quorum();
  const std::size_t allowed = trace.first_violation() != nullptr ? most_work : most_idle_work;
  std::size_t work = 0;
  for (std::size_t step = 0; step < run.actions.size() && !clauses.empty(); ++step) {
    // What follows the healing is one action, and has no steps of its own in a history.
    if (std::holds_alternative<Heal>(run.actions[step]) || !history.attempt(run.actions[step]))
      return;
    if (work > allowed) {
      found.cut_short = fmt::format("it takes too long from view {} on", trace.steps[step].view);
      return;
    }
    std::erase_if(clauses, [&](const OpenClause& clause) {
      const Evaluation evaluation = evaluate(clause.formula, history);
      work += evaluation.work;
      if (evaluation.holds) return false;
      found.breaches.push_back({step, trace.steps[step].replica, trace.steps[step].view,
                                clause.statement->name, clause.statement->summary,
                                instance_in_words(evaluation.bindings, history, names),
                                has_honest_quorum && clause.needed_until >= step});
      return true;
    });
  }
}

}  // namespace

Account::Conformance conformance_of(const Model& model, const Trace& trace) {
  Account::Conformance found{own_contract_of(model).value_or("")};
  if (found.contract.empty()) return found;
  try {
    find_breaches(model, trace, found);
  } catch (const InputError& error) {
    found.cut_short = error.what();
  } catch (const detail::ProtocolError& error) {
    found.cut_short = error.what();
  }
  // The step that is to blame may be among the rest.
  for (Account::Breach& breach : found.breaches) breach.is_cause &= found.cut_short.empty();
  return found;
}

}  // namespace beegees::proving
