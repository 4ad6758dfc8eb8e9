#include "checker/prove/premises.hpp"

#include <algorithm>

#include "checker/fuzz/fuzz.hpp"
#include "traces/input_error.hpp"

namespace beegees::proving {
namespace premises {
namespace {

using enum Formula::Kind;

bool has_premise(const Formula& formula) {
  if (formula.kind == call) return has_premise(formula.definition->body);
  if (formula.kind == forall || formula.kind == all)
    return std::ranges::any_of(formula.operands, has_premise);
  return formula.kind == implies;
}

/// Formulas whose conjunction is `formula`, so that one premise's tests do not count for another.
std::vector<Formula> parts_of(const Formula& formula) {
  if (formula.kind == call || !has_premise(formula)) return {formula};
  std::vector<Formula> parts;
  if (formula.kind == all) {
    for (const Formula& operand : formula.operands)
      std::ranges::move(parts_of(operand), std::back_inserter(parts));
  } else {
    for (Formula& inner : parts_of(formula.operands.back()))
      parts.emplace_back(formula).operands.back() = std::move(inner);
  }
  return parts;
}

/// A statement with other conclusions, and perhaps without its premise.
class Restatement {
 public:
  using Change = Formula (*)(const Formula& conclusion);

  Restatement(Change change, bool keeps_premise) : change_(change), keeps_premise_(keeps_premise) {}

  Formula of(Formula formula) const {
    if (!has_premise(formula)) return change_(formula);
    if (formula.kind == implies && !keeps_premise_) return of(formula.operands[1]);
    if (formula.kind == all) {
      for (Formula& operand : formula.operands) operand = of(operand);
    } else if (formula.kind == call) {
      // No name in a contract has a `!`.
      const auto& [name, parameters, body] = *formula.definition;
      formula.definition =
          std::make_shared<const Definition>(Definition{name + "!", parameters, of(body)});
    } else {
      formula.operands.back() = of(formula.operands.back());
    }
    return formula;
  }

 private:
  Change change_;
  bool keeps_premise_;
};

Formula negation(const Formula& conclusion) { return applied("not", conclusion); }
Formula falsehood(const Formula& /*conclusion*/) {
  const Formula zero{.kind = number, .type = Type::view};
  return applied("!=", zero, zero);
}

bool is_own_claim(const Statement& statement) {
  return statement.kind == Statement::Kind::claim &&
         std::ranges::count(registered_properties(), statement.name, &Property::name) == 0;
}

class PremiseSearch {
 public:
  PremiseSearch(const Model& model, const Contract& contract, std::size_t runs,
                bool doubts_all = false)
      : model_(model.with({})),
        runs_(runs),
        doubts_all_(doubts_all),
        results_(contract.statements.size()) {
    for (std::size_t i = 0; const Statement& statement : contract.statements) {
      if (!statement.is_clause()) {
        for (const Formula& part : parts_of(statement.formula))
          parts_.push_back(
              {i, doubts_all || is_own_claim(statement), part, with_early_conditions(part)});
      }
      ++i;
    }
  }

  std::vector<PremiseResult> run(ThreadPool& pool, const Deadline& deadline) && {
    constexpr std::size_t largest_generation = 128;
    // Generations start small, since a few runs meet most premises. They end small too, since a
    // long run may show that a part is too slow to evaluate.
    for (std::size_t played = 0; played < runs_ && is_any_wanted() && !deadline.has_passed();) {
      std::vector<Findings> generation(
          std::min({played / 2 + 1, largest_generation, (runs_ - played + 3) / 4}));
      generation.resize(pool.for_each_until(deadline, generation.size(), [&](std::size_t slot) {
        generation[slot] = examine(played + slot);
      }));
      for (const Findings& findings : generation) take(findings, deadline);
      played += generation.size();
    }
    for (Part& part : parts_) {
      results_[part.statement].tests += part.tests;
      if (part.tests == 0 && has_premise(part.formula))
        results_[part.statement].unmet.push_back(std::move(part.formula));
    }
    return std::move(results_);
  }

 private:
  // A statement is written for a solver, and may have more variables than runs allow.
  static constexpr std::size_t most_work = 30'000'000;

  struct Part {
    std::size_t statement;
    bool seeks_disproof;
    Formula formula;
    Formula quick;
    std::uint64_t tests = 0;
    std::size_t work = 0;
  };

  /// What one run showed of a part.
  struct Finding {
    std::uint64_t tests = 0;
    std::size_t work = 0;
    std::optional<Run> failure{};
  };
  using Findings = std::vector<Finding>;

  bool is_wanted(const Part& part) const {
    return part.work < most_work && !results_[part.statement].disproof &&
           (part.tests == 0 || part.seeks_disproof);
  }
  bool is_any_wanted() const {
    return std::ranges::any_of(parts_, [&](const Part& part) { return is_wanted(part); });
  }

  /// Runs grow longer, so that a part whose work runs out has been tested on many.
  View views_of(std::size_t number) const {
    constexpr std::size_t long_runs = 32;
    const std::size_t among_last = long_runs - std::min(runs_ - 1 - number, long_runs);
    return static_cast<View>(among_last > 0 ? 12 + 4 * among_last
                                            : 2 + std::min(number / 4, number % 11));
  }

  Run draw(std::size_t number) const {
    constexpr std::array<std::size_t, 5> sizes{4, 4, 5, 4, 7};
    // A run of few replicas is told best.
    const std::size_t replicas =
        sizes[doubts_all_ && number < runs_ / 2 ? 0 : number % sizes.size()];
    const Bounds bounds{.replicas = replicas,
                        .byzantine = Config{replicas}.tolerated_faults(),
                        .views = views_of(number),
                        .restarts = number % 3};
    return std::move(random_runs(model_, bounds, number, 1).front());
  }

  /// Some premises are met only for a while, so the middle of a run is tested as well as its end.
  Findings examine(std::size_t number) const {
    const Run run = draw(number);
    Findings findings(parts_.size());
    History history(model_, run.setup);
    std::size_t played = 0;
    for (const std::size_t stop :
         {std::size_t{Random(4, number).below(run.actions.size())}, run.actions.size()}) {
      while (played < stop && play_within_guarantees(history, run.actions[played])) ++played;
      for (std::size_t i = 0; i < parts_.size(); ++i) {
        if (!is_wanted(parts_[i]) || findings[i].work >= most_work || findings[i].failure) continue;
        if (holds(parts_[i], history, findings[i]) || !parts_[i].seeks_disproof) continue;
        findings[i].failure = run;
        findings[i].failure->actions.resize(played);
      }
    }
    return findings;
  }

  static bool holds(const Part& part, const History& history, Finding& finding) try {
    const Evaluation evaluation = evaluate(part.quick, history);
    finding.tests += evaluation.tests;
    finding.work += evaluation.work;
    return evaluation.holds;
  } catch (const InputError&) {
    finding.work = most_work;
    return true;
  }

  void take(const Findings& findings, const Deadline& deadline) {
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      Part& part = parts_[i];
      part.tests += findings[i].tests;
      part.work += findings[i].work;
      if (auto& disproof = results_[part.statement].disproof; findings[i].failure && !disproof)
        disproof = shrunk_disproof(model_, *findings[i].failure, part.quick, deadline);
    }
  }

  const Model model_;
  const std::size_t runs_;
  const bool doubts_all_;
  std::vector<Part> parts_;
  std::vector<PremiseResult> results_;
};

}  // namespace
}  // namespace premises

std::vector<PremiseResult> meet_premises(const Model& model, const Contract& contract,
                                         std::size_t runs, ThreadPool& pool,
                                         const Deadline& deadline) {
  return premises::PremiseSearch(model, contract, runs).run(pool, deadline);
}

std::optional<Disproof> falsify(const Model& model, const Statement& lemma, std::size_t runs,
                                ThreadPool& pool, const Deadline& deadline) {
  return premises::PremiseSearch(model, {.statements = {lemma}}, runs, true)
      .run(pool, deadline)[0]
      .disproof;
}

Premise judge_premise(const Statement& lemma, const Formula& part, const Derives& derives) {
  using namespace premises;
  const auto follows = [&](const Restatement& restatement, bool by_logic_alone) {
    Statement other = lemma;
    other.formula = restatement.of(part);
    if (by_logic_alone) other.uses.clear();
    other.by_induction &= !by_logic_alone;
    return derives(other);
  };
  const Restatement premise_is_never_met(falsehood, true);
  const Restatement conclusion_is_never_true(negation, false);
  const Restatement conclusion_contradicts_premise(negation, true);

  if (!follows(premise_is_never_met, false)) return Premise::open;
  if (follows(premise_is_never_met, true)) return Premise::vacuous;
  const bool is_absurd =
      follows(conclusion_contradicts_premise, true) || follows(conclusion_is_never_true, false);
  return is_absurd ? Premise::denied : Premise::vacuous;
}

}  // namespace beegees::proving
