#include "checker/prove/solving/selection.hpp"

#include "checker/prove/solving/query.hpp"

namespace beegees::proving {
namespace {

using Outcome = ModelFinder::Outcome;

// With the right statements and no others, a proof takes a few hundredths of a second.
constexpr Seconds time_to_confirm{0.5};
constexpr Seconds time_to_do_without{0.15};
constexpr Universe usual_universe{.blocks = 4, .new_views = 2, .last_view = 5};

Places with(Places places, const Places& more) {
  places.insert(places.end(), more.begin(), more.end());
  std::ranges::sort(places);
  places.erase(std::ranges::unique(places).begin(), places.end());
  return places;
}

Places without(Places places, const Places& others) {
  std::erase_if(places, [&](std::size_t i) { return std::ranges::count(others, i) > 0; });
  return places;
}

std::size_t count_atoms(const Formula& formula) {
  if (formula.kind == Formula::Kind::symbol || formula.kind == Formula::Kind::call) return 1;
  std::size_t atoms = 0;
  for (const Formula& operand : formula.operands) atoms += count_atoms(operand);
  return atoms;
}

bool is_plain(const Formula& formula) { return count_atoms(formula) <= 3; }

}  // namespace

Selector::Selector(const Contract& contract, std::size_t lemma, const Solvers& solvers)
    : contract_(contract),
      lemma_(contract.statements[lemma]),
      solvers_(solvers),
      given_(lemma_.lacks_from ? Places{} : with({}, lemma_.uses)),
      usable_(with(lemma_.lacks_from ? Places{} : contract.usable_by(lemma), lemma_.uses)),
      chosen_(given_) {}

Statement Selector::using_only(const Places& uses) const {
  Statement lemma = lemma_;
  lemma.uses = uses;
  return lemma;
}

std::optional<Selection> Selector::confirmed(const Places& uses, Seconds patience) const {
  Answer answer = solvers_.ask(query_for(contract_, using_only(uses)), patience);
  return answer.is_unsat() ? std::optional(Selection{uses, std::move(answer)}) : std::nullopt;
}

// A statement is needed if the rest have a model, and that is quicker to learn than a timeout.
Selection Selector::trimmed(Selection selection) const {
  ModelFinder finder(contract_, lemma_, usual_universe, solvers_, Seconds(3));
  for (const std::size_t i : without(selection.uses, given_)) {
    const Places rest = without(selection.uses, {i});
    if (finder.find(rest) == Outcome::found) continue;
    selection = confirmed(rest, time_to_do_without).value_or(selection);
  }
  return selection;
}

std::optional<Selection> Selector::from_core(const Answer& answer, const Places& candidates,
                                             Seconds patience) const {
  const Places core = with(given_, statements_in_core(answer.rest, candidates));
  std::optional<Selection> found = confirmed(core, std::min(patience, Seconds(3)));
  return found ? found : confirmed(candidates, patience);
}

std::optional<Selection> Selector::from_among(const Places& candidates, Seconds patience) const {
  const Answer answer = solvers_.ask(core_query_for(contract_, using_only(candidates)), patience);
  return answer.is_unsat() ? from_core(answer, candidates, patience) : std::nullopt;
}

Finding Selector::by_models(const Universe& universe, Seconds patience) {
  ModelFinder finder(contract_, lemma_, universe, solvers_, patience);
  if (finder.find_for_all(usable_, chosen_) == Outcome::found) {
    if (!universe.is_lifelike) return {};
    finder.simplify(usable_, chosen_);
    return {.counter_model = tell_model(finder)};
  }
  // So few blocks would lose what a larger universe has shown to be needed.
  if (universe.is_lifelike && universe.blocks < usual_universe.blocks) return {};
  for (const std::size_t i : without(chosen_, given_)) {
    if (finder.find(without(chosen_, {i})) == Outcome::none) chosen_ = without(chosen_, {i});
  }
  if (std::optional<Selection> found = confirmed(chosen_, time_to_confirm)) return {found};
  // A small model can do without some of what a proof needs. That is most often what the world
  // gives, a plain fact about one block, or a statement that was put just before the lemma.
  Places basics;
  Places likely;
  for (std::size_t left = usable_.size(); const std::size_t i : usable_) {
    const Statement& statement = contract_.statements[i];
    if (statement.kind == Statement::Kind::world) basics.push_back(i);
    if (left-- <= 3 || is_plain(statement.formula)) likely.push_back(i);
  }
  if (std::optional<Selection> found = from_among(with(chosen_, basics), time_to_confirm))
    return {found};
  return {from_among(with(chosen_, likely), time_to_confirm)};
}

bool Selector::is_list_too_short() const {
  return ModelFinder(contract_, lemma_, usual_universe, solvers_, Seconds(2)).find(given_) ==
         Outcome::found;
}

}  // namespace beegees::proving
