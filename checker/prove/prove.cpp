#include "checker/prove/prove.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "checker/prove/query.hpp"
#include "checker/prove/solver.hpp"
#include "traces/input_error.hpp"
#include "traces/wording.hpp"

namespace beegees::proving {
namespace {

class Prover {
 public:
  Prover(const Model& model, const Contract& contract, const ProveOptions& options)
      : model_(model), contract_(contract), options_(options) {
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      if (statements_[i].kind == Statement::Kind::claim) proof_.claims.push_back({i});
    }
  }

  Proof run() && {
    test_clauses();
    prove_lemmas();
    for (ClaimResult& claim : proof_.claims) claim.obstacle = obstacle_to(claim);
    if (proof_.has_disproof() && options_.seeks_violations) seek_violations();
    if (deadline_.has_passed() && !proof_.proves_all())
      proof_.cut_short = deadline_.is_interrupted() ? "interrupted" : "the time is up";
    proof_.seconds = deadline_.elapsed().count();
    return std::move(proof_);
  }

 private:
  void test_clauses() {
    Conformance found = hold_to_clauses(model_, contract_, options_.samples, pool_, deadline_);
    proof_.played = found.played;
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      StatementResult& result =
          proof_.statements.emplace_back(StatementResult{std::move(found.clauses[i])});
      if (!statements_[i].is_clause()) continue;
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

  std::vector<std::string> broken_clauses(const ClaimResult& claim) const {
    return under(claim,
                 [](auto&, const StatementResult& result) { return result.disproof.has_value(); });
  }

  std::vector<std::string> installed_solvers() {
    std::vector<std::string> wanted = options_.solvers;
    if (wanted.empty()) wanted.assign(known_solvers.begin(), known_solvers.end());
    std::vector<std::string> installed;
    std::ranges::copy_if(wanted, std::back_inserter(installed), is_installed);
    std::erase_if(wanted, is_installed);
    if (!wanted.empty()) {
      missing_ =
          fmt::format("{} {} not installed (on Debian: apt-get install {})", list_in_words(wanted),
                      wanted.size() == 1 ? "is" : "are", fmt::join(wanted, " "));
    }
    return installed;
  }

  void prove_lemmas() {
    std::vector<std::size_t> lemmas;
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      const auto needs_it = [&](const ClaimResult& claim) {
        return contract_.basis_of(claim.statement)[i] && broken_clauses(claim).empty();
      };
      if (!statements_[i].is_clause() && std::ranges::any_of(proof_.claims, needs_it))
        lemmas.push_back(i);
    }
    const std::vector<std::string> solvers = installed_solvers();
    if (solvers.empty()) {
      if (!lemmas.empty()) proof_.cut_short = missing_;
      return;
    }
    pool_.for_each_until(deadline_, lemmas.size(), [&](std::size_t turn) {
      const std::string query = query_for(contract_, statements_[lemmas[turn]]);
      const Answer answer = ask(solvers, query, options_.lemma_time, deadline_);
      StatementResult& result = proof_.statements[lemmas[turn]];
      result.stands = answer.is_unsat;
      result.detail = answer.detail + (answer.is_unsat || missing_.empty() ? "" : "; " + missing_);
      result.seconds = answer.seconds;
    });
  }

  std::string obstacle_to(const ClaimResult& claim) const {
    if (const auto broken = broken_clauses(claim); !broken.empty())
      return "the code breaks " + list_in_words(broken);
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

  void seek_violations() {
    std::vector<ClaimResult*> lost;
    Model judged = model_.with({});
    for (ClaimResult& claim : proof_.claims) {
      const auto& properties = registered_properties();
      const auto found =
          std::ranges::find(properties, statements_[claim.statement].name, &Property::name);
      if (found == properties.end() || broken_clauses(claim).empty()) continue;
      lost.push_back(&claim);
      judged.properties.push_back(*found);
    }
    if (lost.empty() || deadline_.has_passed()) return;
    FuzzOptions options{.runs = 40'000, .limits = options_.limits, .enough_runs = 10'000};
    if (options.limits.max_time) *options.limits.max_time -= deadline_.elapsed();
    FuzzResult found = fuzz(judged, {.views = 16}, options);
    for (std::size_t i = 0; i < lost.size(); ++i) {
      if (found.results[i].counterexample) lost[i]->violation = std::move(found.results[i]);
    }
  }

  const Model& model_;
  const Contract& contract_;
  const std::vector<Statement>& statements_ = contract_.statements;
  const ProveOptions& options_;
  const Deadline deadline_{options_.limits};
  ThreadPool pool_{options_.limits.threads};
  std::string missing_;  // which solvers are
  Proof proof_;
};

}  // namespace

bool Proof::has_disproof() const {
  return std::ranges::any_of(statements,
                             [](const auto& result) { return result.disproof.has_value(); });
}

bool Proof::proves_all() const {
  return std::ranges::all_of(claims, [](const auto& claim) { return claim.obstacle.empty(); });
}

std::optional<std::string> own_contract_of(const Model& model) {
  const auto protocol =
      std::ranges::find(registered_protocols(), model.protocol_name, &ProtocolDefinition::name);
  if (protocol != registered_protocols().end() && !protocol->contract.empty())
    return protocol->contract;
  if (is_built_in(model.protocol_name) &&
      std::ranges::count(contract_names(), model.protocol_name) > 0)
    return model.protocol_name;
  return std::nullopt;
}

std::string contract_of(const Model& model) {
  if (const std::optional<std::string> own = own_contract_of(model)) return *own;
  throw InputError(
      fmt::format("{} has no contract of its own; give --contract a file, or one of {}",
                  model.protocol_name, fmt::join(contract_names(), ", ")));
}

Proof prove(const Model& model, const Contract& contract, const ProveOptions& options) {
  return Prover(model, contract, options).run();
}

}  // namespace beegees::proving
