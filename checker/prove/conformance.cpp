#include "checker/prove/conformance.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/audit/hostile_run.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/fuzz/shrink.hpp"
#include "checker/prove/refutation.hpp"
#include "traces/input_error.hpp"
#include "traces/wording.hpp"

namespace beegees::proving {
namespace {

constexpr std::size_t generation_size = 500;
constexpr std::size_t most_leads = 32;

/// Plays what it can of `run`, and tests `clause` at the end.
std::optional<Disproof> disproof_in(const Model& model, const Run& run, const Formula& clause) try {
  History history(model, run.setup);
  Disproof disproof{{run.setup}};
  for (const Action& action : run.actions) {
    if (play_within_guarantees(history, action)) disproof.run.actions.push_back(action);
  }
  const Evaluation evaluation = evaluate(clause, history);
  if (evaluation.holds) return std::nullopt;
  for (const Binding& binding : evaluation.bindings)
    disproof.bindings.emplace_back(binding.variable.name, thing_of(binding, history));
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

  Conformance run(const Samples& samples) && {
    Samples played = samples;
    played.hostile.runs = examine_all(samples.hostile, true);
    played.whole.runs = examine_all(samples.whole, false);
    return {std::move(clauses_), played, !deadline_.has_passed()};
  }

 private:
  /// What one run showed of each statement.
  struct Findings {
    std::vector<std::uint64_t> tests;
    std::vector<std::optional<Run>> failures;
    std::exception_ptr error{};
    bool stalls = false;
  };

  /// Runs grow longer, so that the first to break a clause is short.
  static View views_of(const Sample& sample, std::size_t number) {
    const std::size_t usual = 2 + std::min<std::size_t>(number / generation_size, 2 + number % 5);
    const bool is_long = number >= 8 * generation_size && number % 31 == 0;
    return is_long ? sample.views : std::min(static_cast<View>(usual), sample.views);
  }

  Run draw(const Model& rules, const Sample& sample, bool is_hostile, std::size_t number,
           Findings& findings) const {
    const std::size_t replicas = sample.replicas[number % sample.replicas.size()];
    const std::size_t restarts = number / sample.replicas.size() % 3;
    if (is_hostile) {
      HostileRun drawn = hostile_run(rules, replicas, views_of(sample, number), Random(1, number),
                                     {has_own_synchronizer_, restarts});
      findings.error = drawn.error;
      return std::move(drawn.run);
    }
    const Bounds bounds{.replicas = replicas,
                        .byzantine = Config{replicas}.tolerated_faults(),
                        .views = sample.views,
                        .restarts = restarts};
    return std::move(random_runs(rules, bounds, number, 1).front());
  }

  Evaluation evaluate_named(std::size_t clause, const History& history) const try {
    return evaluate(formulas_[clause], history);
  } catch (const InputError& error) {
    throw InputError(contract_.statements[clause].name + ": " + error.what());
  }

  /// Some clauses say what has happened by now, so the middle of a run is tested as well as its
  /// end.
  void examine(const Run& run, bool is_hostile, Random random, Findings& findings) const {
    History history(model_, run.setup);
    std::size_t played = 0;
    for (const std::size_t stop :
         {std::size_t{random.below(run.actions.size())}, run.actions.size()}) {
      while (played < stop && play_within_guarantees(history, run.actions[played])) ++played;
      findings.stalls = played < stop;
      for (std::size_t i = 0; i < formulas_.size(); ++i) {
        const Statement& statement = contract_.statements[i];
        const bool applies =
            is_hostile ? statement.kind == Statement::Kind::code : statement.is_clause();
        if (!applies || clauses_[i].disproof || findings.failures[i]) continue;
        const Evaluation evaluation = evaluate_named(i, history);
        findings.tests[i] += evaluation.tests;
        if (evaluation.holds) continue;
        findings.failures[i] = run;
        findings.failures[i]->actions.resize(played);
      }
    }
  }

  /// Shrinking keeps a run's size and plot. So a few more runs look for a simpler one.
  Disproof simplest(const Run& found, std::size_t clause) const {
    constexpr std::size_t most_runs = 2'000;
    constexpr std::size_t short_enough = 9;
    const auto size_of = [](const Disproof& disproof) {
      return disproof.run.setup.config.replicas + disproof.run.actions.size();
    };
    Disproof best = shrunk_disproof(model_, found, formulas_[clause], deadline_);
    if (contract_.statements[clause].kind != Statement::Kind::code) return best;
    for (std::size_t number = 0, tries = 8;
         number < most_runs && tries > 0 && size_of(best) > short_enough && !deadline_.has_passed();
         ++number) {
      const Run run = hostile_run(model_, 4, static_cast<View>(3 + number % 4), Random(3, number),
                                  {has_own_synchronizer_, number % 2})
                          .run;
      if (!disproof_in(model_, run, formulas_[clause])) continue;
      --tries;
      Disproof other = shrunk_disproof(model_, run, formulas_[clause], deadline_);
      if (size_of(other) < size_of(best)) best = std::move(other);
    }
    return best;
  }

  void take(const std::vector<Findings>& generation) {
    pool_.for_each(clauses_.size(), [&](std::size_t i) {
      const Run* shortest = nullptr;
      for (const Findings& findings : generation) {
        clauses_[i].tests += findings.tests[i];
        clauses_[i].has_met_stall |=
            findings.stalls && contract_.statements[i].kind == Statement::Kind::network;
        const std::optional<Run>& run = findings.failures[i];
        if (run && (shortest == nullptr || run->actions.size() < shortest->actions.size()))
          shortest = &*run;
      }
      if (shortest != nullptr) clauses_[i].disproof = simplest(*shortest, i);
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

  /// Returns how many runs it played.
  std::size_t examine_all(const Sample& sample, bool is_hostile) {
    std::size_t played = 0;
    std::size_t deaths = 0;  // Each run that one ends is made up for by another.
    while (played < sample.runs + deaths && !deadline_.has_passed()) {
      // Once nothing can be proved, more runs would only name more clauses.
      if (played >= sample.runs / 4 && is_every_claim_lost()) break;
      std::vector<Findings> generation(std::min(generation_size, sample.runs + deaths - played),
                                       {std::vector<std::uint64_t>(clauses_.size()),
                                        std::vector<std::optional<Run>>(clauses_.size())});
      const std::size_t done =
          pool_.for_each_until(deadline_, generation.size(), [&](std::size_t slot) {
            examine(draw(model_, sample, is_hostile, played + slot, generation[slot]), is_hostile,
                    Random(2, played + slot), generation[slot]);
          });
      take(generation);
      std::vector<Lead> leads;
      for (std::size_t slot = 0; slot < done; ++slot) {
        if (!generation[slot].error || ++deaths > most_leads) continue;
        leads.push_back({[this, sample, number = played + slot](const Model& rules) {
          Findings unused;
          draw(rules, sample, true, number, unused);
        }});
      }
      played += done;
      if (!leads.empty() && !std::exchange(has_followed_up_, true))
        follow_up_deaths(model_, leads, deadline_.rest({pool_.size()}));
      if (deaths * 10 > played * 9) give_up_on(generation);
    }
    return played;
  }

  const Model model_;
  const bool has_own_synchronizer_ = synchronizes_own_views(*model_.protocol, min_replicas);
  const Contract& contract_;
  ThreadPool& pool_;
  const Deadline& deadline_;
  bool has_followed_up_ = false;
  std::vector<Formula> formulas_;
  std::vector<ClauseResult> clauses_{contract_.statements.size()};
};

}  // namespace

Disproof shrunk_disproof(const Model& model, const Run& run, const Formula& clause,
                         const Deadline& deadline) try {
  const auto breaks_clause = [&](const Run& shorter, const World&) {
    return disproof_in(model, shorter, clause).has_value();
  };
  const Run shortest =
      shrink(model, run, breaks_clause, {.keeps_faults = true, .deadline = deadline});
  return disproof_in(model, shortest, clause).value_or(Disproof{run});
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
  return Examiner(model, contract, pool, deadline).run(samples);
}

}  // namespace beegees::proving
