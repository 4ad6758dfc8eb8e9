#include "checker/prove/solving/model_finder.hpp"

#include <ranges>

#include <fmt/format.h>

namespace beegees::proving {

ModelFinder::ModelFinder(const Contract& contract, const Statement& lemma, const Universe& universe,
                         const Solvers& solvers, Seconds patience)
    : contract_(contract),
      lemma_(lemma),
      deadline_({.max_time = patience}),
      grounding_(universe),
      session_(solvers) {}

Literal ModelFinder::literal_of(std::size_t statement) {
  if (!literals_.contains(statement))
    literals_.emplace(statement, grounding_.literal_of(contract_.statements[statement]));
  return literals_.at(statement);
}

std::optional<std::string> ModelFinder::reply_to(const std::string& commands) {
  return session_.reply_to(commands, deadline_.rest().max_time.value());
}

// The solver gets a statement once, behind a switch, and keeps what it has learnt.
ModelFinder::Outcome ModelFinder::find(const Places& chosen) try {
  if (session_.is_over()) return Outcome::unknown;
  std::string commands;
  if (!denial_) denial_ = grounding_.denial_of(lemma_);
  std::vector<Literal> wanted = wishes_;
  wanted.push_back(*denial_);
  for (const std::size_t i : chosen) wanted.push_back(literal_of(i));
  std::string switches;
  for (const Literal literal : wanted) {
    const std::string name = fmt::format("s{}", literal);
    switches += " " + name;
    if (!switched_.insert(literal).second) continue;
    grounding_.circuit().declare(literal, is_declared_, commands);
    commands += fmt::format("(declare-const {0} Bool)(assert (=> {0} {1}))\n", name,
                            Circuit::smt_name(literal));
  }
  commands += fmt::format("(check-sat-assuming ({}))", switches);
  const std::string reply = reply_to(commands).value_or("");
  if (atoms_in(reply) == std::vector<std::string_view>{"sat"}) return Outcome::found;
  return atoms_in(reply) == std::vector<std::string_view>{"unsat"} ? Outcome::none
                                                                   : Outcome::unknown;
} catch (const TooManyCases&) {
  return Outcome::unknown;
}

bool ModelFinder::fetch_model() {
  std::vector<Literal> asked = grounding_.circuit().inputs();
  is_declared_.resize(std::max(is_declared_.size(), static_cast<std::size_t>(asked.back()) + 1));
  std::erase_if(asked,
                [&](Literal input) { return is_declared_[static_cast<std::size_t>(input)] == 0; });
  std::string names;
  for (const Literal input : asked) names += " " + Circuit::smt_name(input);
  const std::string reply =
      asked.empty() ? "" : reply_to("(get-value (" + names + "))").value_or("");
  const std::vector<std::string_view> pairs = atoms_in(reply);
  if (pairs.size() != 2 * asked.size()) return false;
  true_inputs_.clear();
  for (std::size_t i = 0; i < asked.size(); ++i) {
    if (pairs[2 * i + 1] == "true") true_inputs_.push_back(asked[i]);
  }
  values_ = grounding_.circuit().values_for(true_inputs_);
  return is_true(denial_.value());
}

ModelFinder::Outcome ModelFinder::find_for_all(const Places& candidates, Places& chosen) try {
  for (;;) {
    if (const Outcome outcome = find(chosen); outcome != Outcome::found) return outcome;
    if (!fetch_model()) return Outcome::unknown;
    const auto broken = std::find_if(candidates.rbegin(), candidates.rend(),
                                     [&](std::size_t i) { return !is_true(literal_of(i)); });
    if (broken == candidates.rend()) return Outcome::found;
    if (std::ranges::count(chosen, *broken) > 0) return Outcome::unknown;
    chosen.insert(std::ranges::lower_bound(chosen, *broken), *broken);
  }
} catch (const TooManyCases&) {
  return Outcome::unknown;
}

void ModelFinder::simplify(const Places& statements, Places chosen) {
  drop_facts(statements);
  drop_words(statements, chosen);
  drop_facts(statements);
}

// Facts may hold each other up, so that only the solver finds a model without them.
void ModelFinder::drop_words(const Places& statements, Places& chosen) {
  for (const Symbol& word : std::views::reverse(vocabulary())) {
    if (word.result != Type::truth || word.operation != nullptr || word.name == "valid") continue;
    wishes_.push_back(grounding_.is_never_true(word));
    if (is_true(wishes_.back())) continue;
    std::vector<Literal> before = true_inputs_;
    if (find_for_all(statements, chosen) == Outcome::found) continue;
    wishes_.pop_back();
    true_inputs_ = std::move(before);
    values_ = grounding_.circuit().values_for(true_inputs_);
  }
}

void ModelFinder::drop_facts(const Places& statements) {
  const auto is_model = [&](const std::vector<Literal>& true_inputs) {
    values_ = grounding_.circuit().values_for(true_inputs);
    return is_true(denial_.value()) &&
           std::ranges::all_of(statements, [&](std::size_t i) { return is_true(literal_of(i)); });
  };
  for (std::size_t before = 0; std::exchange(before, true_inputs_.size()) != true_inputs_.size();) {
    for (const std::ptrdiff_t length : {16, 4, 2, 1}) {
      for (std::ptrdiff_t end = std::ssize(true_inputs_); end >= length; end -= length) {
        std::vector<Literal> fewer = true_inputs_;
        fewer.erase(fewer.begin() + end - length, fewer.begin() + end);
        if (is_model(fewer)) true_inputs_ = std::move(fewer);
      }
    }
  }
  values_ = grounding_.circuit().values_for(true_inputs_);
}

Value ModelFinder::value_of(const Grounding::Choice& choice) {
  return std::ranges::find_if(choice, [&](const auto& one) { return is_true(one.second); })->first;
}

}  // namespace beegees::proving
