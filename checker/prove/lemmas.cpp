#include "checker/prove/lemmas.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "traces/wording.hpp"

namespace beegees::proving {

Lemmas::Lemmas(const Model& model, const Contract& whole, const ProveOptions& options,
               ThreadPool& pool, const Deadline& deadline)
    : model_(model),
      whole_(whole),
      options_(options),
      pool_(pool),
      solvers_{.most_bytes = options.limits.max_memory.value_or(usual_solver_memory),
               .deadline = deadline} {
  for (Statement& statement : found_.statements) {
    if (statement.lacks_from) statement.uses.clear();
  }
  if (!options.solvers.empty()) solvers_.names = options.solvers;
  std::vector<std::string> lacking = solvers_.names;
  std::erase_if(lacking, is_installed);
  std::erase_if(solvers_.names, [](const std::string& name) { return !is_installed(name); });
  if (lacking.empty()) return;
  missing_ =
      fmt::format("{} {} not installed (on Debian: apt-get install {})", list_in_words(lacking),
                  lacking.size() == 1 ? "is" : "are", fmt::join(lacking, " "));
}

std::optional<Disproof> Lemmas::find_run(const Statement& lemma) const try {
  ThreadPool own(pool_.size());
  return falsify(model_, lemma, options_.premise_runs, own, solvers_.deadline);
} catch (const RulesDied&) {
  return std::nullopt;  // The tests of the clauses follow that up.
}

Derivation Lemmas::derive_in(const Contract& contract, std::size_t lemma) const {
  Derivation derivation = derive(contract, lemma, solvers_, options_.lemma_time,
                                 std::bind_front(&Lemmas::find_run, this));
  if (derivation.outcome >= Derivation::Outcome::timed_out && !missing_.empty())
    derivation.detail += "; " + missing_;
  return derivation;
}

void Lemmas::derive_all(Places lemmas) {
  std::erase_if(lemmas, [&](std::size_t i) {
    return solvers_.names.empty() || derivations_[i].outcome != Derivation::Outcome::not_tried;
  });
  pool_.for_each_until(solvers_.deadline, lemmas.size(), [&](std::size_t turn) {
    const std::size_t lemma = lemmas[turn];
    derivations_[lemma] = derive_in(whole_, lemma);
    found_.statements[lemma].uses = derivations_[lemma].uses;
  });
}

bool Lemmas::derive_next(const Places& targets) {
  Places open = options_.lemma ? targets : found_.places_in_basis(targets);
  std::erase_if(open, [&](std::size_t i) {
    return !whole_.statements[i].lacks_from ||
           derivations_[i].outcome != Derivation::Outcome::not_tried;
  });
  derive_all(open);
  return !open.empty() && !solvers_.names.empty() && !solvers_.deadline.has_passed();
}

// The search does not know which statements stand, and a lemma may have several proofs.
bool Lemmas::avoid_what_is_lost(const Places& targets) {
  using enum Derivation::Outcome;
  const Places needed = found_.places_in_basis(targets);
  if (std::ranges::none_of(needed, [&](std::size_t i) { return whole_.statements[i].lacks_from; }))
    return false;
  for (const std::size_t i :
       broken_in_brief(model_, found_.limited_to(targets), pool_, solvers_.deadline))
    is_lost_[needed[i]] = true;

  const auto is_lost = [&](std::size_t i) -> bool { return is_lost_[i]; };
  bool has_changed = false;
  for (const std::size_t lemma : needed) {
    Places& uses = found_.statements[lemma].uses;
    if (derivations_[lemma].outcome > proved) is_lost_[lemma] = true;
    if (is_lost_[lemma] || std::ranges::none_of(uses, is_lost)) continue;
    is_lost_[lemma] = true;
    if (!whole_.statements[lemma].lacks_from) continue;
    Contract without = whole_;
    std::erase_if(without.statements[lemma].uses, is_lost);
    Derivation other = derive_in(without, lemma);
    // To fail takes long, and whatever rests on this one would fail too.
    if (other.outcome != proved) break;
    is_lost_[lemma] = false;
    uses = other.uses;
    derivations_[lemma] = std::move(other);
    has_changed = true;
  }
  return has_changed;
}

// Its proof may rest on an earlier lemma that is false, and nothing else will tell.
void Lemmas::doubt(std::size_t lemma) {
  Derivation& derivation = derivations_[lemma];
  const auto is_clause = [&](std::size_t i) { return whole_.statements[i].is_clause(); };
  if (!whole_.statements[lemma].lacks_from || std::ranges::all_of(derivation.uses, is_clause))
    return;
  if (std::optional<Disproof> run = find_run(whole_.statements[lemma])) {
    derivation = {.outcome = Derivation::Outcome::is_false,
                  .detail = std::string(violated_by_a_run),
                  .disproof = std::move(run)};
    found_.statements[lemma].uses.clear();
  }
}

void Lemmas::find_uses(const Places& targets) {
  do {
    while (derive_next(targets)) continue;
  } while (!options_.lemma && avoid_what_is_lost(targets));
  if (options_.lemma) doubt(targets.front());
}

}  // namespace beegees::proving
