#include "checker/prove/solving/grounding.hpp"

namespace beegees::proving {
namespace {

using Choice = Grounding::Choice;

// A few seconds' work.
constexpr std::size_t most_cases = 5'000'000;

Choice just(Value value) { return {{value, Circuit::always}}; }

Choice as_choice(Literal literal) {
  if (std::abs(literal) == Circuit::always) return just(literal > 0 ? 1 : 0);
  return {{0, -literal}, {1, literal}};
}

Literal as_literal(const Choice& truth) {
  return truth.back().first == 1 ? truth.back().second : -Circuit::always;
}

const Symbol& word_named(std::string_view name) { return *find_symbol(name); }

Symbol::Arguments as_arguments(const std::vector<Value>& values) {
  Symbol::Arguments arguments{};
  std::ranges::copy(values, arguments.begin());
  return arguments;
}

}  // namespace

Value Grounding::count_of(Type type) const {
  if (type == Type::view) return universe_.last_view + 1;
  if (type == Type::block) return universe_.blocks;
  if (type == Type::new_view) return universe_.new_views;
  return type == Type::truth ? 2 : Universe::replicas;
}

// The highest input that is true decides, so no input needs a constraint.
Choice Grounding::any_below(Value count) {
  Choice choice(static_cast<std::size_t>(std::max<Value>(count, 1)));
  Literal is_open = Circuit::always;
  for (std::size_t i = choice.size(); i-- > 0;) {
    const Literal input = i > 0 ? circuit_.new_input() : Circuit::always;
    choice[i] = {static_cast<Value>(i), circuit_.all_of({is_open, input})};
    is_open = circuit_.all_of({is_open, -input});
  }
  return choice;
}

/// `apply` gives the result for each combination of the arguments' values.
template <class Apply>
Choice Grounding::applied_to(std::span<const Choice> arguments, const Apply& apply) {
  std::map<Value, std::vector<Literal>> ways;
  std::vector<std::size_t> places(arguments.size());
  std::vector<Value> values(arguments.size());
  for (bool is_done = false; !is_done;) {
    if (++cases_ > most_cases) throw TooManyCases{};
    std::vector<Literal> conditions(arguments.size());
    for (std::size_t i = 0; i < arguments.size(); ++i)
      std::tie(values[i], conditions[i]) = arguments[i][places[i]];
    const Literal is_the_case = circuit_.all_of(std::move(conditions));
    if (is_the_case == Circuit::always) return apply(values);
    for (const auto& [value, condition] : apply(values))
      ways[value].push_back(circuit_.all_of({is_the_case, condition}));
    is_done = true;
    for (std::size_t i = 0; i < arguments.size() && is_done; ++i)
      is_done = (places[i] = (places[i] + 1) % arguments[i].size()) == 0;
  }
  Choice choice;
  for (auto& [value, conditions] : ways)
    choice.emplace_back(value, circuit_.any_of(std::move(conditions)));
  return choice;
}

std::optional<Choice> Grounding::lifelike_cell(const Symbol& word, const Symbol::Arguments& of) {
  if (word.name == "parent" || word.name == "qc") return any_below(of[0]);
  if (word.name == "view" && of[0] == 0) return just(0);
  if (word.name == "view" || word.name == "enters") {
    // Views start at 1, and unless it matters each block or New-view has one of its own.
    Choice views = any_below(universe_.last_view - 1);
    const Value usual = word.name == "view" ? of[0] - 1 : of[0] + 1;
    for (auto& [view, condition] : views) view = 1 + (view + usual) % std::ssize(views);
    return views;
  }
  if (word.name == "sent" || word.name == "proposed") {
    const Choice& author = cell(word_named(word.name == "sent" ? "sender" : "proposer"), {of[1]});
    return as_choice(
        circuit_.all_of({author[static_cast<std::size_t>(of[0])].second, circuit_.new_input()}));
  }
  if (word.name == "last_view") return just(universe_.last_view);
  if (word.name == "member") return just(of[0] != of[1] ? 1 : 0);
  if (word.name == "honest" && of[0] > 0) return just(1);
  if (word.name == "after_gst" && of[0] > 0)
    return as_choice(circuit_.any_of({as_literal(cell(word, {of[0] - 1})), circuit_.new_input()}));
  if (word.name != "extends") return std::nullopt;
  if (of[0] <= of[1]) return just(of[0] == of[1] ? 1 : 0);
  return applied_to({&cell(word_named("parent"), {of[0]}), 1},
                    [&](const auto& parent) { return cell(word, {parent[0], of[1]}); });
}

const Choice& Grounding::cell(const Symbol& word, const Symbol::Arguments& arguments) {
  const Cell key(&word, arguments);
  if (const auto found = cells_.find(key); found != cells_.end()) return found->second;
  std::optional<Choice> choice;
  if (word.name == "genesis") choice = just(0);
  if (!choice && universe_.is_lifelike) choice = lifelike_cell(word, arguments);
  if (!choice) choice = any_below(count_of(word.result) + (word.name == "view" ? 1 : 0));
  // Only a statement rules a negative view out.
  if (word.name == "view" && !universe_.is_lifelike) choice->back().first = -1;
  return cells_[key] = *std::move(choice);
}

Literal Grounding::is_less(const Choice& left, const Choice& right) {
  return as_literal(applied_to(std::array{left, right},
                               [](const auto& pair) { return just(pair[0] < pair[1] ? 1 : 0); }));
}

Literal Grounding::is_in_range(Type type, const Choice& choice) {
  if (type == Type::view) return -is_less(cell(word_named("last_view")), choice);
  return type == Type::new_view ? has_new_views_ : Circuit::always;
}

Literal Grounding::for_all(std::span<const Variable> variables, Slots& slots,
                           const std::function<Literal()>& body) {
  if (++cases_ > most_cases) throw TooManyCases{};
  if (variables.empty()) return body();
  const Variable& first = variables.front();
  slots.resize(std::max(slots.size(), first.slot + 1));
  std::vector<Literal> cases;
  for (Value value = 0; value < count_of(first.type); ++value) {
    const Literal is_in = is_in_range(first.type, slots[first.slot] = just(value));
    cases.push_back(circuit_.any_of({-is_in, for_all(variables.subspan(1), slots, body)}));
  }
  return circuit_.all_of(std::move(cases));
}

Literal Grounding::has_quorum(const Formula& formula, Slots& slots) {
  std::vector<Literal> is_true_of;
  for_all(formula.variables, slots,
          [&] { return is_true_of.emplace_back(truth_of(formula.operands[0], slots)); });
  std::vector<Literal> quorums;
  for (Value quorum = 0; quorum < count_of(Type::quorum); ++quorum) {
    std::vector<Literal> members;
    for (Value id = 0; const Literal is_true : is_true_of) {
      const Literal is_member = as_literal(cell(word_named("member"), {id++, quorum}));
      members.push_back(circuit_.any_of({-is_member, is_true}));
    }
    quorums.push_back(circuit_.all_of(std::move(members)));
  }
  return circuit_.any_of(std::move(quorums));
}

Choice Grounding::choice_of(const Formula& term, Slots& slots) {
  using Kind = Formula::Kind;
  if (term.kind == Kind::number) return just(term.number);
  if (term.kind == Kind::variable) return slots[term.variables[0].slot];
  if (term.kind != Kind::symbol && term.kind != Kind::call) return as_choice(truth_of(term, slots));
  std::vector<Choice> arguments;
  arguments.reserve(term.operands.size());
  for (const Formula& operand : term.operands) arguments.push_back(choice_of(operand, slots));
  return applied_to(arguments, [&](const std::vector<Value>& values) {
    if (term.kind == Kind::symbol) {
      const Symbol::Arguments of = as_arguments(values);
      const auto operation = term.symbol->operation;
      return operation != nullptr ? just(operation(of[0], of[1])) : cell(*term.symbol, of);
    }
    const auto key = std::pair(term.definition.get(), values);
    if (!calls_.contains(key)) {
      Slots own(values.size());
      std::ranges::transform(values, own.begin(), just);
      calls_.emplace(key, truth_of(term.definition->body, own));
    }
    return as_choice(calls_.at(key));
  });
}

Literal Grounding::truth_of(const Formula& formula, Slots& slots) {
  using Kind = Formula::Kind;
  const auto body = [&] { return truth_of(formula.operands[0], slots); };
  if (formula.kind == Kind::forall) return for_all(formula.variables, slots, body);
  if (formula.kind == Kind::exists)
    return -for_all(formula.variables, slots, [&] { return -body(); });
  if (formula.kind == Kind::quorum) return has_quorum(formula, slots);
  if (formula.kind == Kind::symbol || formula.kind == Kind::call)
    return as_literal(choice_of(formula, slots));

  // A disjunction is the negated conjunction of the negations.
  const Literal sign = formula.kind == Kind::all ? 1 : -1;
  std::vector<Literal> parts;
  for (const Formula& operand : formula.operands) {
    const bool is_condition = formula.kind == Kind::implies && parts.empty();
    parts.push_back(truth_of(operand, slots) * (is_condition ? -sign : sign));
    if (parts.back() == -Circuit::always) break;
  }
  return sign * circuit_.all_of(std::move(parts));
}

Literal Grounding::is_never_true(const Symbol& word) {
  std::vector<Literal> negations;
  for (const auto& [key, choice] : cells_) {
    if (key.first == &word && std::ssize(choice) > 1) negations.push_back(choice.front().second);
  }
  return circuit_.all_of(std::move(negations));
}

Literal Grounding::literal_of(const Statement& statement) {
  Slots slots;
  return truth_of(statement.formula, slots);
}

Choice Grounding::view_of(const Variable& variable, const Choice& choice) {
  if (variable.type == Type::view) return choice;
  return applied_to({&choice, 1},
                    [&](const auto& block) { return cell(word_named("view"), {block[0]}); });
}

Literal Grounding::denial_of(const Statement& lemma) {
  const Formula* body = &lemma.formula;
  while (body->kind == Formula::Kind::call && body->operands.empty())
    body = &body->definition->body;
  const Formula& whole = *body;
  Slots slots;
  std::vector<Literal> parts;
  for (; body->kind == Formula::Kind::forall; body = body->operands.data()) {
    for (const Variable& variable : body->variables) {
      instance_.emplace_back(variable, slots.emplace_back(any_below(count_of(variable.type))));
      parts.push_back(is_in_range(variable.type, slots.back()));
    }
  }
  parts.push_back(-truth_of(*body, slots));
  if (!lemma.by_induction) return circuit_.all_of(std::move(parts));

  const Choice least = view_of(whole.variables[0], slots[0]);
  parts.push_back(for_all(whole.variables, slots, [&] {
    const Choice view = view_of(whole.variables[0], slots[0]);
    return circuit_.any_of(
        {is_less(view, just(0)), -is_less(view, least), truth_of(whole.operands[0], slots)});
  }));
  return circuit_.all_of(std::move(parts));
}

}  // namespace beegees::proving
