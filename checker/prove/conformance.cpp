#include "checker/prove/conformance.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/audit/fast_forward.hpp"
#include "checker/fuzz/shrink.hpp"
#include "checker/prove/refutation.hpp"
#include "checker/prove/test_run.hpp"
#include "traces/input_error.hpp"
#include "traces/wording.hpp"

namespace beegees::proving {
namespace {

constexpr std::size_t generation_size = 500;
// Each generation has its share, since the runs that are stretched come late.
constexpr std::size_t most_leads = 64;
constexpr std::size_t most_leads_of_a_generation = 8;
constexpr std::size_t most_kinds_of_death = 8;

std::string message_of(const std::exception_ptr& error) try {
  std::rethrow_exception(error);
} catch (const std::exception& thrown) {
  return thrown.what();
}

/// Plays what it can of `run`, and tests `clause` at the end.
std::optional<Disproof> disproof_in(const Model& model, const Run& run, const Formula& clause,
                                    Excess excess = Excess::is_error) try {
  History history(model, run.setup);
  Disproof disproof{{run.setup}};
  for (const Action& action : run.actions) {
    if (play_within_guarantees(history, action)) disproof.run.actions.push_back(action);
  }
  const Evaluation evaluation = evaluate(clause, history, excess);
  if (evaluation.holds) return std::nullopt;
  for (const Binding& binding : evaluation.bindings)
    disproof.bindings.emplace_back(binding.variable.name, thing_of(binding, history));
  for (const Binding& term : evaluation.part.terms)
    disproof.terms.emplace_back(term.variable.name, thing_of(term, history));
  disproof.part = evaluation.part;
  return disproof;
} catch (const detail::ProtocolError&) {
  return std::nullopt;
}

class Examiner {
 public:
  Examiner(const Model& model, const Contract& contract, ThreadPool& pool, const Deadline& deadline)
      : model_(model.with({})), contract_(contract), pool_(pool), deadline_(deadline) {
    for (const Statement& statement : contract.statements)
      formulas_.push_back(with_early_conditions(statement.formula));
  }

  Conformance run(const Samples& samples, bool is_brief) && {
    is_brief_ = is_brief;
    const Samples played{examine_all(samples.hostile, true), examine_all(samples.whole, false)};
    return {std::move(clauses_), played, !deadline_.has_passed()};
  }

 private:
  /// What one run showed of each statement.
  struct Findings {
    std::vector<std::uint64_t> tests;
    std::vector<std::optional<Run>> failures;
    Recipe recipe{};
    std::exception_ptr error{};
    bool stalls = false;
    bool is_partial = false;
    Ranges reached{};
  };

  Evaluation evaluate_named(std::size_t clause, const History& history, Excess excess) const try {
    return evaluate(formulas_[clause], history, excess);
  } catch (const InputError& error) {
    throw InputError(contract_.statements[clause].name + ": " + error.what());
  }

  void examine(const Recipe& recipe, Findings& findings) const try {
    const auto [run, error, middle] = recipe.play(model_);
    findings.recipe = recipe;
    findings.error = error;
    History history(model_, run.setup);
    std::size_t played = 0;
    for (const std::size_t stop : {middle, run.actions.size()}) {
      while (played < stop && play_within_guarantees(history, run.actions[played])) ++played;
      findings.stalls = played < stop;
      for (std::size_t i = 0; i < formulas_.size(); ++i) {
        const Statement& statement = contract_.statements[i];
        const bool applies =
            recipe.is_hostile ? statement.kind == Statement::Kind::code : statement.is_clause();
        if (!applies || clauses_[i].disproof || findings.failures[i]) continue;
        const Evaluation evaluation = evaluate_named(i, history, recipe.excess());
        findings.is_partial |= evaluation.is_partial;
        findings.tests[i] += evaluation.tests;
        if (evaluation.holds) continue;
        findings.failures[i] = run;
        findings.failures[i]->actions.resize(played);
      }
    }
    findings.reached = history.reached();
  } catch (const RulesDied&) {
    // A call that is nearly too slow may pass once, and not when it is played again.
    if (!recipe.is_hostile) throw;
    findings.error = std::current_exception();
  }

  std::optional<Run> failing_part(const Recipe& recipe, std::size_t clause) const {
    auto [run, error, middle] = recipe.play(model_);
    for (const std::size_t stop : {run.actions.size(), middle}) {
      run.actions.resize(stop);
      if (disproof_in(model_, run, formulas_[clause], recipe.excess())) return std::move(run);
    }
    return std::nullopt;
  }

  /// No cut can take a replica or a gap out of a run. So this draws others like it, with each
  /// quantity as low as will break the clause.
  Run least_stretched(Recipe recipe, Run found, std::size_t clause) const {
    const auto improves = [&](Recipe lower) {
      constexpr std::size_t tries = 12;
      for (std::size_t i = 0; i < tries && !deadline_.has_passed(); ++i, ++lower.number) {
        std::optional<Run> run = failing_part(lower, clause);
        if (!run) continue;
        found = *std::move(run);
        recipe = lower;
        return true;
      }
      return false;
    };
    for (const QuantityInfo& quantity : all_quantities()) {
      for (const std::uint32_t amount : edges_below(recipe.stretch[quantity.id])) {
        Recipe lower = recipe;
        lower.stretch[quantity.id] = amount;
        if (improves(lower)) break;
      }
    }
    return found;
  }

  /// Shrinking keeps a run's size and plot. So a few more runs look for a simpler one.
  Disproof simplest(const Findings& findings, std::size_t clause) const {
    constexpr std::size_t most_runs = 2'000;
    constexpr std::size_t short_enough = 9;
    const auto size_of = [](const Disproof& disproof) {
      View view = 0;
      for (const Action& action : disproof.run.actions) view = std::max(view, view_of(action));
      return disproof.run.setup.config.replicas +
             std::max<std::size_t>(disproof.run.actions.size(), view);
    };
    const Run found = least_stretched(findings.recipe, *findings.failures[clause], clause);
    Disproof best =
        shrunk_disproof(model_, found, formulas_[clause], deadline_, findings.recipe.excess());
    if (contract_.statements[clause].kind != Statement::Kind::code) return best;
    for (std::size_t number = 0, tries = 8;
         number < most_runs && tries > 0 && size_of(best) > short_enough && !deadline_.has_passed();
         ++number) {
      const Recipe small{
          .views = static_cast<View>(3 + number % 4), .restarts = number % 2, .number = ~number};
      const Run run = small.play(model_).run;
      if (!disproof_in(model_, run, formulas_[clause])) continue;
      --tries;
      Disproof other = shrunk_disproof(model_, run, formulas_[clause], deadline_);
      if (size_of(other) < size_of(best)) best = std::move(other);
    }
    return best;
  }

  void take(const std::vector<Findings>& generation) {
    pool_.for_each(clauses_.size(), [&](std::size_t i) {
      const Findings* shortest = nullptr;
      const auto size_of = [i](const Findings& one) {
        return std::pair(one.recipe.is_large(), one.failures[i]->actions.size());
      };
      for (const Findings& findings : generation) {
        clauses_[i].tests += findings.tests[i];
        clauses_[i].has_met_stall |=
            findings.stalls && contract_.statements[i].kind == Statement::Kind::network;
        if (findings.failures[i] && (shortest == nullptr || size_of(findings) < size_of(*shortest)))
          shortest = &findings;
      }
      if (shortest == nullptr) return;
      clauses_[i].disproof = is_brief_ ? Disproof{*shortest->failures[i]} : simplest(*shortest, i);
    });
  }

  bool is_every_claim_lost() const {
    std::vector<bool> is_lost;
    for (const Statement& statement : contract_.statements) {
      is_lost.push_back(
          clauses_[is_lost.size()].disproof ||
          std::ranges::any_of(statement.uses, [&](std::size_t i) -> bool { return is_lost[i]; }));
      if (statement.kind == Statement::Kind::claim && !is_lost.back()) return false;
    }
    return true;
  }

  static void give_up_on(const std::vector<Findings>& generation) try {
    for (const Findings& findings : generation) {
      if (findings.error) std::rethrow_exception(findings.error);
    }
  } catch (const RulesDied& death) {
    give_up_on_deaths(death.what());
  }

  /// Returns what it played.
  Sample examine_all(Sample sample, bool is_hostile) {
    std::size_t played = 0;
    std::size_t deaths = 0;  // Each run that one ends is made up for by another.
    while (played < sample.runs + deaths && !deadline_.has_passed()) {
      // Once nothing can be proved, more runs would only name more clauses.
      if (!is_brief_ && played >= sample.runs / 4 && is_every_claim_lost()) break;
      std::vector<Findings> generation(std::min(generation_size, sample.runs + deaths - played),
                                       {std::vector<std::uint64_t>(clauses_.size()),
                                        std::vector<std::optional<Run>>(clauses_.size())});
      const std::size_t done =
          pool_.for_each_until(deadline_, generation.size(), [&](std::size_t slot) {
            examine(recipe_for(sample, is_hostile, played + slot, affordable_view_),
                    generation[slot]);
          });
      take(generation);
      std::vector<Lead> leads;
      for (const Findings& findings : std::span(generation).first(done)) {
        sample.reached.merge(findings.reached);
        sample.tried_in_part += findings.is_partial ? 1 : 0;
        if (!findings.error) continue;
        ++deaths;
        const std::string how = message_of(findings.error);
        const bool is_new =
            !sample.deaths.contains(how) && sample.deaths.size() < most_kinds_of_death;
        if (is_new || sample.deaths.contains(how)) ++sample.deaths[how];
        if (!is_new && (leads.size() >= most_leads_of_a_generation || followed_ >= most_leads))
          continue;
        ++followed_;
        leads.push_back({[recipe = findings.recipe](const Model& rules) { recipe.play(rules); }});
      }
      played += done;
      if (!leads.empty() && !std::exchange(has_followed_up_, true)) {
        follow_up_deaths(model_, leads, deadline_.rest({pool_.size()}));
      } else {
        shrink_leads(model_, leads, true, deadline_);
      }
      if (deaths * 10 > played * 9) give_up_on(generation);
    }
    sample.runs = played;
    return sample;
  }

  const Model model_;
  const View affordable_view_ = affordable_view(model_);
  const Contract& contract_;
  ThreadPool& pool_;
  const Deadline& deadline_;
  bool is_brief_ = false;  // It then only has to name the broken clauses, but all of them.
  bool has_followed_up_ = false;
  std::size_t followed_ = 0;
  std::vector<Formula> formulas_;
  std::vector<ClauseResult> clauses_{contract_.statements.size()};
};

}  // namespace

Disproof shrunk_disproof(const Model& model, const Run& run, const Formula& clause,
                         const Deadline& deadline, Excess excess) try {
  const auto breaks_clause = [&](const Run& shorter, const World&) {
    return disproof_in(model, shorter, clause, excess).has_value();
  };
  const Run shortest =
      shrink(model, run, breaks_clause,
             {.keeps_faults = true, .deadline = deadline, .most_work = work_for_a_hostile_run});
  return disproof_in(model, shortest, clause, excess).value_or(Disproof{run});
} catch (const std::invalid_argument&) {
  return {run};  // Only rules that are not deterministic fail to repeat themselves.
}

Disproof::Thing thing_of(const Binding& binding, const History& history) {
  const auto& [variable, value] = binding;
  if (variable.type == Type::block) return history.block(value).block;
  if (variable.type == Type::new_view) return history.new_view(value).message;
  if (variable.type == Type::quorum) return history.quorums()[static_cast<std::size_t>(value)];
  return value;
}

std::string thing_in_words(const Disproof::Thing& thing, const BlockNamer& names) {
  return std::visit(Overloaded{[](Value value) { return std::to_string(value); },
                               [&](const Block& block) { return names(block); },
                               [](const ReplicaSet& quorum) { return replicas_in_words(quorum); },
                               [&](const NewView& new_view) {
                                 const Report& report = new_view.report;
                                 return fmt::format("{}'s New-view for view {} (reporting {})",
                                                    report.sender, report.view,
                                                    names(report.block));
                               }},
                    thing);
}

bool play_within_guarantees(History& history, const Action& action) {
  const auto* input = std::get_if<Input>(&action);
  if (input != nullptr && is_view_timer(input->event) &&
      history.world().synchrony().is_stall(history.setup(), input->replica, view_of(action)))
    return false;
  return history.attempt(action);
}

Conformance hold_to_clauses(const Model& model, const Contract& contract, const Samples& samples,
                            ThreadPool& pool, const Deadline& deadline) {
  return Examiner(model, contract, pool, deadline).run(samples, /*is_brief=*/false);
}

std::vector<std::size_t> broken_in_brief(const Model& model, const Contract& contract,
                                         ThreadPool& pool, const Deadline& deadline) try {
  Samples samples;
  samples.hostile.runs = 2'000;
  samples.whole.runs = 400;
  const Conformance found =
      Examiner(model, contract, pool, deadline).run(samples, /*is_brief=*/true);
  std::vector<std::size_t> broken;
  for (std::size_t i = 0; i < found.clauses.size(); ++i) {
    if (found.clauses[i].disproof) broken.push_back(i);
  }
  return broken;
} catch (const FatalRun&) {
  return {};
} catch (const RulesDied&) {
  return {};
}

}  // namespace beegees::proving
