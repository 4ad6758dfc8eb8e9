#include "checker/prove/evaluator.hpp"

#include <algorithm>

#include "traces/input_error.hpp"

namespace beegees::proving {
namespace {

using enum Formula::Kind;

// About a second, so that a time limit or a signal is noticed.
constexpr std::size_t most_steps = 30'000'000;
constexpr std::size_t most_steps_of_a_part = 60'000;

struct TooManyValues {
  const char* complaint;
};

/// The views that stand for all in a run with long gaps. A formula can tell two views of a gap
/// apart only by their leaders, which repeat, and by adding numbers to other views and comparing.
/// So it is enough to try those within a `radius` of a view that the run or the formula names.
class TellingViews {
 public:
  TellingViews(const Formula& formula, const History& history)
      : last_(history.last_view()), phases_(history.world().model().protocol->traits().phases) {
    const Config& config = history.setup().config;
    radius_ = static_cast<Value>(config.leaders.empty() ? config.replicas : config.leaders.size());
    std::set<Value> anchors(history.named_views().begin(), history.named_views().end());
    take_in(formula, anchors);
    for (const Value anchor : anchors) {
      const auto [first, last] = near(anchor);
      if (last - first > Value{most_steps_of_a_part})
        throw TooManyValues{"it adds too much to a view for a run with so many views"};
      for (Value view = std::max(first, all_.empty() ? 0 : all_.back() + 1); view <= last; ++view)
        all_.push_back(view);
    }
  }

  /// In ascending order, and then those near the views that `outer` variables stand for.
  std::vector<Value> given(std::span<const Value> outer) const {
    std::vector<Value> views = all_;
    for (const Value anchor : outer) {
      for (auto [view, last] = near(anchor); view <= last; ++view) {
        if (!std::ranges::binary_search(all_, view)) views.push_back(view);
      }
    }
    return views;
  }

 private:
  std::pair<Value, Value> near(Value view) const {
    return {std::max<Value>(view - radius_, 0), std::min(view + radius_, last_)};
  }

  void take_in(const Formula& formula, std::set<Value>& anchors) {
    if (formula.kind == number) anchors.insert(formula.number);
    if (formula.kind == symbol && formula.type == Type::view && formula.operands.size() == 2)
      radius_ += formula.operands[1].kind == number ? formula.operands[1].number : phases_;
    if (formula.kind == forall || formula.kind == exists)
      radius_ += std::ranges::count(formula.variables, Type::view, &Variable::type);
    if (formula.definition) take_in(formula.definition->body, anchors);
    for (const Formula& operand : formula.operands) take_in(operand, anchors);
  }

  Value last_;
  Value phases_;
  Value radius_;
  std::vector<Value> all_;
};

/// For all `variables`, `conditions` imply `conclusion`. Without one, they hold for some.
Formula nested(std::span<const Variable> variables, std::vector<Formula> conditions,
               std::optional<Formula> conclusion) {
  const auto later = std::ranges::stable_partition(
      conditions, [&](const Formula& condition) { return !mentions_any(condition, variables); });
  Formula ready{.kind = all, .operands = {conditions.begin(), later.begin()}};
  const bool is_universal = conclusion.has_value();
  std::optional<Formula> rest = std::move(conclusion);
  if (!variables.empty()) {
    rest = quantified(is_universal ? forall : exists, {variables.front()},
                      nested(variables.subspan(1), {later.begin(), later.end()}, std::move(rest)));
  }
  if (!rest) return ready;
  if (ready.operands.empty()) return *std::move(rest);
  return joined(is_universal ? implies : all, std::move(ready), *std::move(rest));
}

std::vector<Formula> conjuncts_of(Formula formula) {
  return formula.kind == all ? std::move(formula.operands) : std::vector{std::move(formula)};
}

class Evaluator {
 public:
  /// If there are `notable` blocks, others are tried only where they might make the whole true.
  Evaluator(const Formula& whole, const History& history, Excess excess,
            std::vector<Value> notable = {})
      : whole_(whole),
        history_(history),
        is_partial_(excess == Excess::is_left_out),
        notable_(std::move(notable)) {}

  Evaluation evaluate() && {
    try {
      result_.holds = test(whole_);
    } catch (const TooManyValues& too_many) {
      if (!is_partial_) throw InputError(too_many.complaint);
      result_.is_partial = true;
    }
    return std::move(result_);
  }

 private:
  /// Whether the part at hand helps the whole to be true, or to be false.
  enum class Polarity : std::int8_t { negative = -1, mixed = 0, positive = 1 };

  bool under(Polarity factor, const auto& judge) {
    const Polarity outer = polarity_;
    polarity_ = static_cast<Polarity>(static_cast<int>(outer) * static_cast<int>(factor));
    const bool verdict = judge();
    polarity_ = outer;
    return verdict;
  }
  bool is_false(const Formula& formula) {
    return !under(Polarity::negative, [&] { return is_true(formula); });
  }

  /// Follows the outer shape of a statement, to count its tests and to say where it fails.
  bool test(const Formula& formula) {
    const auto& operands = formula.operands;
    if (formula.kind == all)
      return std::ranges::all_of(operands, [&](const Formula& part) { return test(part); });
    if (formula.kind == implies) return is_false(operands[0]) || test(operands[1]);
    if (formula.kind == call) {
      const Definition* outer = std::exchange(definition_, formula.definition.get());
      const bool holds = in_frame_of(formula, [&](const Formula& body) { return test(body); });
      definition_ = outer;
      return holds;
    }
    if (formula.kind != forall) return test_conclusion(formula);
    if (!for_some(formula.variables, Polarity::positive, [&] { return !test(operands[0]); }, true))
      return true;
    for (const Variable& bound : std::views::reverse(formula.variables))
      result_.bindings.insert(result_.bindings.begin(), {bound, slot_of(bound)});
    return false;
  }

  bool test_conclusion(const Formula& conclusion) {
    ++result_.tests;
    if (is_true(conclusion)) return true;
    result_.part = {text_of(conclusion), definition_ != nullptr ? definition_->name : ""};
    // That it is false stands, however much work it takes to say why.
    const std::size_t work = std::exchange(result_.work, 0);
    note_values_in(conclusion);
    result_.work = work;
    return false;
  }

  /// Whether each of its variables has a value by now, or is bound in it from `own` on.
  bool is_settled(const Formula& formula, std::size_t own = SIZE_MAX) const {
    if (formula.kind != variable)
      return std::ranges::all_of(formula.operands,
                                 [&](auto& part) { return is_settled(part, own); });
    return frame_ + formula.variables[0].slot < top_ || formula.variables[0].slot >= own;
  }

  void note_values_in(const Formula& formula) {
    for (const Formula& operand : formula.operands) note_values_in(operand);
    if (formula.kind == quorum && is_settled(formula, formula.variables[0].slot)) {
      ReplicaSet& replicas =
          result_.part.quorums.emplace_back(text_of(formula.operands[0]), ReplicaSet{}).second;
      for_some(formula.variables, Polarity::mixed, [&] {
        const auto id = static_cast<ReplicaId>(slot_of(formula.variables[0]));
        if (is_true(formula.operands[0])) replicas.insert(id);
        return false;
      });
    }
    // The variables outside a definition are told anyway.
    const bool is_news =
        !formula.operands.empty() || (formula.kind == variable && definition_ != nullptr);
    if (formula.type == Type::truth || !is_news || !is_settled(formula)) return;
    const Variable term{text_of(formula), formula.type, 0};
    if (std::ranges::none_of(result_.part.terms,
                             [&](auto& one) { return one.variable.name == term.name; }))
      result_.part.terms.push_back({term, value_of(formula)});
  }

  Value& slot_of(const Variable& bound) { return slots_[frame_ + bound.slot]; }

  /// On success, the variables keep the values that did it. The leading ones look for a case in
  /// which the statement fails, so they alone may leave quorums out. To leave out a
  /// value cannot make the whole false if the quantifier has the polarity `safe`.
  bool for_some(std::span<const Variable> variables, Polarity safe, const auto& succeeds,
                bool are_leading = false) {
    if (variables.empty()) return succeeds();
    const Variable& first = variables.front();
    const std::size_t outer = std::exchange(top_, frame_ + first.slot + 1);
    if (slots_.size() < top_) slots_.resize(2 * top_);
    const std::vector<Value> views =
        first.type == Type::view ? telling_views() : std::vector<Value>{};
    const bool is_sampled = first.type == Type::block && polarity_ == safe && !notable_.empty();
    const std::vector<Value>& listed = is_sampled ? notable_ : views;
    const Value count = listed.empty() ? count_of(first.type, history_) : std::ssize(listed);
    constexpr Value few = 32;
    const bool goes_backwards = is_partial_ && count > few && !is_sampled;
    bool is_found = false;
    for (Value i = 0; i < count && !is_found; ++i) {
      count_step();
      const Value at = goes_backwards ? count - 1 - i : i;
      slot_of(first) = listed.empty() ? at : listed[static_cast<std::size_t>(at)];
      if (!views.empty()) outer_views_.push_back(slot_of(first));
      is_found = for_some(variables.subspan(1), safe, succeeds, are_leading);
      if (!views.empty()) outer_views_.pop_back();
    }
    top_ = outer;
    if (!is_found && first.type == Type::quorum && !history_.lists_all_quorums()) {
      if (!are_leading || !is_partial_)
        throw TooManyValues{"a variable of type Quorum has too many values with so many replicas"};
      result_.is_partial = true;
    }
    return is_found;
  }

  void count_step() {
    if (++result_.work <= most_steps_) return;
    throw TooManyValues{
        "it takes too long to evaluate; give it fewer variables, or put first those that its "
        "conditions narrow most"};
  }

  /// Empty if the run has no long gap, so that all views are tried.
  std::vector<Value> telling_views() {
    constexpr std::size_t short_gap = 32;
    if (history_.last_view() <= history_.named_views().size() + short_gap) return {};
    if (!telling_views_) telling_views_.emplace(whole_, history_);
    return telling_views_->given(outer_views_);
  }

  bool in_frame_of(const Formula& called, const auto& judge) {
    // Arguments are terms, which bind nothing.
    const std::size_t start = top_;
    slots_.resize(std::max(slots_.size(), start + called.operands.size()));
    for (std::size_t i = 0; i < called.operands.size(); ++i)
      slots_[start + i] = value_of(called.operands[i]);
    const std::size_t outer = std::exchange(frame_, start);
    top_ = start + called.operands.size();
    const bool verdict = judge(called.definition->body);
    top_ = start;
    frame_ = outer;
    return verdict;
  }

  Value value_of(const Formula& term) {
    if (term.kind == variable) return slot_of(term.variables[0]);
    if (term.kind == number) return term.number;
    if (term.kind != symbol) return under(Polarity::mixed, [&] { return is_true(term); }) ? 1 : 0;
    Symbol::Arguments arguments{};
    for (std::size_t i = 0; const Formula& operand : term.operands)
      arguments[i++] = value_of(operand);
    return term.symbol->value(history_, arguments);
  }

  bool is_true(const Formula& formula) {
    const auto& operands = formula.operands;
    const auto is_so = [&](const Formula& part) { return is_true(part); };
    switch (formula.kind) {
      case all:
        return std::ranges::all_of(operands, is_so);
      case any:
        return std::ranges::any_of(operands, is_so);
      case implies:
        return is_false(operands[0]) || is_true(operands[1]);
      case forall:
        return !for_some(formula.variables, Polarity::positive,
                         [&] { return !is_true(operands[0]); });
      case exists:
        return for_some(formula.variables, Polarity::negative,
                        [&] { return is_true(operands[0]); });
      case quorum:
        return has_quorum(formula);
      case call:
        return in_frame_of(formula, is_so);
      default:
        return value_of(formula) != 0;
    }
  }

  bool has_quorum(const Formula& formula) {
    const Config& config = history_.setup().config;
    std::size_t spare = config.replicas - config.quorum();
    return !for_some(formula.variables, Polarity::positive,
                     [&] { return !is_true(formula.operands[0]) && spare-- == 0; });
  }

  const Formula& whole_;
  const History& history_;
  bool is_partial_;
  const std::vector<Value> notable_;
  // To ask of each replica what mail has come from it takes steps by the square of their number.
  const std::size_t replicas_ = history_.setup().config.replicas;
  const std::size_t most_steps_ =
      is_partial_ ? most_steps_of_a_part + 8 * replicas_ * replicas_ : most_steps;
  Polarity polarity_ = Polarity::positive;
  Evaluation result_;
  const Definition* definition_ = nullptr;  // the one that `test` is in
  std::optional<TellingViews> telling_views_;
  std::vector<Value> outer_views_;  // what the variables of type View in scope stand for
  SmallVector<Value, 32> slots_;
  std::size_t frame_ = 0;  // where the slots of the definition at hand start
  std::size_t top_ = 0;
};

}  // namespace

Formula with_early_conditions(const Formula& formula) {
  Formula result = formula;
  for (Formula& operand : result.operands) operand = with_early_conditions(operand);
  if (const auto& called = formula.definition) {
    result.definition = std::make_shared<const Definition>(
        Definition{called->name, called->parameters, with_early_conditions(called->body)});
  }
  if (result.kind == exists)
    return nested(result.variables, conjuncts_of(std::move(result.operands[0])), std::nullopt);
  if (result.kind != forall || result.operands[0].kind != implies) return result;
  std::vector<Formula>& sides = result.operands[0].operands;
  return nested(result.variables, conjuncts_of(std::move(sides[0])), std::move(sides[1]));
}

Evaluation evaluate(const Formula& formula, const History& history, Excess excess) {
  Evaluation first = Evaluator(formula, history, excess).evaluate();
  constexpr std::size_t few_blocks = 48;
  if (!first.holds || !first.is_partial || history.blocks().size() <= few_blocks) return first;
  Evaluation second = Evaluator(formula, history, excess, history.notable_blocks()).evaluate();
  return second.holds ? first : second;
}

}  // namespace beegees::proving
