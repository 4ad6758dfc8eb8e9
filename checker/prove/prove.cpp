#include "checker/prove/prove.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/model/catalog.hpp"
#include "checker/prove/lemmas.hpp"
#include "checker/prove/solving/query.hpp"
#include "checker/support/invariant.hpp"
#include "traces/wording.hpp"

namespace beegees::proving {
namespace {

class Prover {
 public:
  Prover(const Model& model, const Contract& whole, const ProveOptions& options)
      : model_(model), whole_(whole), options_(options) {}

  Proof run() && {
    const Places targets = options_.lemma ? Places{whole_.find_lemma(*options_.lemma)}
                                          : whole_.find_claims(options_.claims);
    lemmas_.find_uses(targets);
    limit_to(targets);
    proof_.played = options_.samples;
    proof_.played.hostile.runs = proof_.played.whole.runs = 0;
    try {
      test_and_prove();
    } catch (const FatalRun& fatal) {
      end_with(*fatal.no_crash);
    }
    if (options_.lists_no_crash && proof_.violation_of(no_crash_name) == nullptr) list_no_crash();
    for (ClaimResult& claim : proof_.claims) claim.obstacle = obstacle_to(claim);
    if (deadline_.has_passed() && !proof_.proves_all())
      proof_.cut_short = deadline_.is_interrupted() ? "interrupted" : "the time is up";
    proof_.seconds = deadline_.elapsed().count();
    return std::move(proof_);
  }

 private:
  void limit_to(const Places& targets) {
    proof_.contract = lemmas_.contract().limited_to(targets);
    proof_.is_of_one_lemma = options_.lemma.has_value();
    places_ = lemmas_.contract().places_in_basis(targets);
    for (std::size_t i = 0; i < places_.size() && !options_.lemma; ++i) {
      if (statements_[i].kind == Statement::Kind::claim) proof_.claims.push_back({i});
    }
    proof_.statements.resize(places_.size());
  }

  void test_and_prove() try {
    if (options_.lemma) return prove_one_lemma();
    proof_.refutations = try_to_refute(model_, contract_, options_.audit_trials,
                                       {.runs = options_.long_runs,
                                        .timing = options_.timing,
                                        .limits = deadline_.rest({pool_.size()})});
    proof_.cut_short = proof_.refutations.fuzzed.cut_short;
    test_premises();
    test_clauses();
    prove_lemmas();
  } catch (const RulesDied& death) {
    follow_up_deaths(model_, {}, deadline_.rest({pool_.size()}));
    throw FatalRun(unexplained_death(death));
  }

  void end_with(const PropertyResult& no_crash) {
    add_death(proof_.refutations.fuzzed.violations, no_crash);
    proof_.cut_short = cut_short_by(no_crash);
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      if (statements_[i].is_clause()) proof_.statements[i].detail = "its tests were cut short";
    }
  }

  void list_no_crash() {
    const auto& [runs, views, replicas] = proof_.refutations.fuzzed.untimed;
    const bool is_finished = proof_.cut_short.empty() && !deadline_.has_passed();
    proof_.no_crash = result_of(no_crash_property(), {.tests = runs},
                                is_finished ? Extent::sample : Extent::cut_short, views);
  }

  void test_premises() {
    std::vector<PremiseResult> found =
        meet_premises(model_, contract_, options_.premise_runs, pool_, deadline_);
    for (std::size_t i = 0; i < statements_.size(); ++i)
      proof_.statements[i] = {std::move(found[i])};
  }

  void test_clauses() {
    Conformance found = hold_to_clauses(model_, contract_, options_.samples, pool_, deadline_);
    proof_.played = found.played;
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      if (!statements_[i].is_clause()) continue;
      StatementResult& result = proof_.statements[i] = {{std::move(found.clauses[i])}};
      if (result.disproof) continue;
      if (result.tests == 0) result.detail = "no run puts it to the test";
      if (result.has_met_stall)
        result.detail = "a leader fails to propose after GST, and it says nothing of what follows";
      if (!found.is_complete) result.detail = "its tests were cut short";
      result.stands = result.detail.empty();
    }
  }

  /// The names of the statements under `claim` that `is_wanted` accepts.
  std::vector<std::string> under(const ClaimResult& claim, const auto& is_wanted) const {
    const std::vector<bool> basis = contract_.basis_of(claim.statement);
    std::vector<std::string> names;
    for (std::size_t i = 0; i < basis.size(); ++i) {
      if (basis[i] && is_wanted(statements_[i], proof_.statements[i]))
        names.push_back(statements_[i].name);
    }
    return names;
  }

  /// What the runs hold against the claim, or empty.
  std::string refutation_of(const ClaimResult& claim) const {
    const Statement& stated = statements_[claim.statement];
    std::vector<std::string> reasons;
    const auto broken = under(claim, [](const Statement& statement, const StatementResult& result) {
      return statement.is_clause() && result.disproof;
    });
    if (!broken.empty()) reasons.push_back("the code breaks " + list_in_words(broken));
    for (const AuditedAssumption& assumption : proof_.refutations.withdrawn)
      reasons.push_back(fmt::format("the audit refutes {}", assumption.info->name));
    if (proof_.statements[claim.statement].disproof) reasons.emplace_back("a run violates it");
    for (const PropertyResult& violation : proof_.refutations.fuzzed.violations) {
      if (!bears_on(violation, claim)) continue;
      reasons.push_back(fmt::format(
          "a {}run violates {} in view {}", violation.is_timing_failure ? "timed " : "",
          violation.property == stated.name ? "it" : violation.property, violation.views));
    }
    return fmt::format("{}", fmt::join(reasons, "; "));
  }

  /// What is neither a claim nor `synchrony` is owed by every replica, or it is not honest.
  bool bears_on(const PropertyResult& violation, const ClaimResult& claim) const {
    if (violation.property == synchrony_property().name)
      return needs_gst(contract_, claim.statement);
    return std::ranges::none_of(proof_.claims, [&](const ClaimResult& other) {
      return &other != &claim && statements_[other.statement].name == violation.property;
    });
  }

  void prove_lemmas() {
    Places lemmas;
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      const auto needs_it = [&](const ClaimResult& claim) {
        return contract_.basis_of(claim.statement)[i] && refutation_of(claim).empty();
      };
      if (statements_[i].lacks_from ||
          (!statements_[i].is_clause() && std::ranges::any_of(proof_.claims, needs_it)))
        lemmas.push_back(i);
    }
    prove_all(lemmas);
  }

  // A lemma that nothing can meet would mislead, so its premise is looked for.
  void prove_one_lemma() {
    Statement lemma = statements_.back();
    lemma.kind = Statement::Kind::lemma;
    proof_.statements.back() = {
        meet_premises(model_, {.statements = {lemma}}, options_.premise_runs, pool_, deadline_)[0]};
    prove_all({statements_.size() - 1});
  }

  void prove_all(const Places& lemmas) {
    if (lemmas_.solvers().names.empty() && !lemmas.empty())
      proof_.cut_short = lemmas_.missing_solvers();
    Places in_whole;
    for (const std::size_t i : lemmas) in_whole.push_back(places_[i]);
    lemmas_.derive_all(in_whole);
    pool_.for_each(lemmas.size(), [&](std::size_t turn) {
      StatementResult& result = proof_.statements[lemmas[turn]];
      const Derivation& derivation = result.derivation = lemmas_.derivation(in_whole[turn]);
      ensure(derivation.uses.size() == statements_[lemmas[turn]].uses.size() ||
                 derivation.outcome != Derivation::Outcome::proved,
             "all that a proof uses is among the statements that are tested");
      result.stands = derivation.outcome == Derivation::Outcome::proved;
      result.detail = derivation.detail;
      if (!result.disproof) result.disproof = derivation.disproof;
      if (result.stands) rule_on_vacuity(statements_[lemmas[turn]], result);
    });
  }

  /// A claim needs a run that meets its premise. A lemma may speak of forks, which no run of sound
  /// rules has, and does no harm to a claim. So it falls only if a solver shows it to be vacuous.
  void rule_on_vacuity(const Statement& lemma, StatementResult& result) const {
    // A proof that rests on a contradiction in the premise has found that contradiction.
    const Seconds patience =
        std::min(options_.lemma_time, Seconds(2 + 2 * result.derivation.seconds));
    const auto derives = [&](const Statement& other) {
      return lemmas_.solvers().ask(query_for(contract_, other), patience).is_unsat();
    };
    for (const Formula& part : result.unmet) {
      const Premise premise = judge_premise(lemma, part, derives);
      if (deadline_.has_passed()) {
        result.detail = "its tests were cut short";
      } else if (premise == Premise::vacuous) {
        result.detail = "it is vacuous: nothing can meet its premise";
      } else if (premise == Premise::open && lemma.kind == Statement::Kind::claim) {
        result.detail = "it may be vacuous: no run has met its premise";
      } else {
        continue;
      }
      result.stands = false;
      result.is_vacuous = !deadline_.has_passed();
      return;
    }
  }

  std::string obstacle_to(const ClaimResult& claim) const {
    if (std::string refutation = refutation_of(claim); !refutation.empty()) return refutation;
    if (!proof_.refutations.fuzzed.cut_short.empty()) return "its fuzzing was cut short";
    if (const StatementResult& own = proof_.statements[claim.statement]; own.is_vacuous)
      return own.detail;
    if (statements_[claim.statement].name == "ahl" && model_.protocol->traits().phases < 2)
      return "its goal allows a commit 2 more views, and the protocol's traits allow fewer";
    std::vector<std::string> open =
        under(claim, [](auto&, const StatementResult& result) { return !result.stands; });
    if (constexpr std::size_t most_named = 3; open.size() > most_named + 1) {
      open[most_named] = count_in_words(open.size() - most_named, "other");
      open.resize(most_named + 1);
    }
    if (open.empty()) return "";
    return fmt::format("{} {} left open", list_in_words(open), open.size() == 1 ? "is" : "are");
  }

  const Model& model_;
  const Contract& whole_;
  const ProveOptions& options_;
  const Deadline deadline_{options_.limits};
  ThreadPool pool_{options_.limits.threads};
  Lemmas lemmas_{model_, whole_, options_, pool_, deadline_};
  Proof proof_;
  const Contract& contract_ = proof_.contract;
  const std::vector<Statement>& statements_ = contract_.statements;
  Places places_;  // of those in the whole contract
};

}  // namespace

bool Proof::is_refuted() const {
  for (std::size_t i = 0; i < statements.size(); ++i) {
    const Statement& stated = contract.statements[i];
    const bool counts = stated.is_clause() ? fits.empty() : stated.kind == Statement::Kind::claim;
    if (counts && statements[i].disproof) return true;
  }
  return !refutations.withdrawn.empty() || !refutations.fuzzed.violations.empty();
}

const PropertyResult* Proof::violation_of(std::string_view property) const {
  const std::vector<PropertyResult>& violations = refutations.fuzzed.violations;
  const auto found = std::ranges::find(violations, property, &PropertyResult::property);
  return found != violations.end() ? &*found : nullptr;
}

bool Proof::proves_all() const {
  if (is_of_one_lemma) return statements.back().stands;
  return unclaimed.empty() &&
         std::ranges::all_of(claims, [](const auto& claim) { return claim.obstacle.empty(); });
}

std::optional<std::string> own_contract_of(const Model& model) {
  const auto protocol =
      std::ranges::find(registered_protocols(), model.protocol_name, &ProtocolDefinition::name);
  if (protocol != registered_protocols().end() && !protocol->contract.empty())
    return protocol->contract;
  return std::nullopt;
}

Proof prove(const Model& model, const Contract& contract, const ProveOptions& options) {
  return Prover(model, contract, options).run();
}

}  // namespace beegees::proving
