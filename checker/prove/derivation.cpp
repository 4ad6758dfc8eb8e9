#include "checker/prove/derivation.hpp"

#include <future>

#include "checker/prove/solving/query.hpp"
#include "checker/prove/solving/selection.hpp"
#include "traces/wording.hpp"

namespace beegees::proving {
namespace {

class Deriver {
 public:
  Deriver(const Contract& contract, std::size_t index, const Solvers& solvers, Seconds patience)
      : contract_(contract), index_(index), solvers_(solvers), patience_(patience) {
    racing_.is_settled = &is_settled_;
  }

  // A solver seldom ends on a lemma that does not follow, and may lose its way among all earlier
  // statements. So while it takes long, other means are tried beside it.
  Derivation run(const Falsify& falsify) && {
    if (!lemma_.lacks_from) result_.uses = lemma_.uses;
    std::future<Answer> attempt = std::async(std::launch::async, [this] {
      Answer answer = racing_.ask(
          (lemma_.lacks_from ? core_query_for : query_for)(contract_, lemma_), patience_);
      if (answer.is_unsat() || answer.kind == Answer::Kind::failed) is_settled_ = true;
      return answer;
    });
    attempt.wait_for(Seconds(0.7));
    if (!is_settled_) examine(falsify);
    const Answer answer = attempt.get();
    if (result_.outcome == not_tried)
      lemma_.lacks_from ? conclude_search(answer) : conclude_list(answer);
    result_.seconds = search_.elapsed().count();
    return std::move(result_);
  }

 private:
  using enum Derivation::Outcome;

  /// Finds what it needs, or that it is false or does not follow. The quickest means go first.
  void examine(const Falsify& falsify) {
    Selector selector(contract_, index_, racing_);
    if (!lemma_.lacks_from) enough_ = selector.from_all(at_most(1));
    if (!enough_)
      enough_ =
          selector.by_models({.blocks = 3, .new_views = 2, .last_view = 4}, at_most(2)).selection;
    // What is missing from a list may be an earlier lemma that is false too.
    if (!(enough_ && lemma_.lacks_from) && !racing_.must_stop()) result_.disproof = falsify(lemma_);
    if (result_.disproof) conclude(is_false, std::string(violated_by_a_run));

    constexpr Value most_blocks = 9;
    for (Value blocks = 1; blocks <= most_blocks && is_open(); ++blocks) {
      Finding found =
          selector.by_models({blocks, 3, blocks + 2, /*is_lifelike=*/true}, at_most(2.5));
      enough_ = std::move(found.selection);
      result_.counter_model = std::move(found.counter_model);
      if (result_.counter_model)
        conclude(does_not_follow,
                 "a counter-model shows that it does not follow from all that comes before it");
    }
    is_list_too_short_ =
        !lemma_.lacks_from && result_.outcome == not_tried && selector.is_list_too_short();
    if (result_.outcome != not_tried || is_list_too_short_ || (lemma_.lacks_from && enough_))
      is_settled_ = true;
  }

  bool is_open() const {
    return !enough_ && result_.outcome == not_tried && !search_.has_passed() &&
           !racing_.must_stop();
  }

  void conclude_search(const Answer& to_all) {
    const Selector selector(contract_, index_, solvers_);
    if (!enough_ && to_all.is_unsat()) enough_ = selector.from_core(to_all, lemma_.uses, patience_);
    if (!enough_)
      return conclude(to_all.is_unsat() ? Answer{.detail = "no solver repeats its proof"} : to_all);
    const Selection least = selector.trimmed(*enough_);
    result_.uses = least.uses;
    conclude(least.answer);
  }

  void conclude_list(const Answer& answer) {
    conclude(is_list_too_short_
                 ? Answer{Answer::Kind::sat, "a small model shows that it does not follow"}
                 : answer);
    if (answer.is_unsat() || !enough_) return;
    const Selection least = Selector(contract_, index_, solvers_).trimmed(*enough_);
    for (const std::size_t i : least.uses) {
      if (std::ranges::count(lemma_.uses, i) == 0)
        result_.missing.push_back(contract_.statements[i].name);
    }
    if (result_.missing.empty()) return conclude(least.answer);
    result_.detail +=
        "; it is proved with " + list_in_words(result_.missing) + " added after 'from'";
  }

  Seconds at_most(double seconds) const {
    return std::min(Seconds(seconds), search_.rest().max_time.value());
  }

  void conclude(const Answer& answer) {
    switch (answer.kind) {
      case Answer::Kind::unsat:
        return conclude(proved, answer.detail);
      case Answer::Kind::sat:
        return conclude(does_not_follow, answer.detail + " from what it uses");
      case Answer::Kind::undecided:
        return conclude(timed_out, "it timed out: " + answer.detail);
      case Answer::Kind::failed:
        return conclude(solver_failed, answer.detail);
    }
  }

  void conclude(Derivation::Outcome outcome, std::string detail) {
    result_.outcome = outcome;
    result_.detail = std::move(detail);
  }

  const Contract& contract_;
  const std::size_t index_;
  const Statement& lemma_ = contract_.statements[index_];
  std::atomic<bool> is_settled_ = false;
  const Solvers& solvers_;
  Solvers racing_ = solvers_;  // These stop once it is settled.
  const Seconds patience_;
  const Deadline search_{{.max_time = patience_}};
  std::optional<Selection> enough_;
  bool is_list_too_short_ = false;
  Derivation result_;
};

}  // namespace

Derivation derive(const Contract& contract, std::size_t lemma, const Solvers& solvers,
                  Seconds patience, const Falsify& falsify) {
  return Deriver(contract, lemma, solvers, patience).run(falsify);
}

}  // namespace beegees::proving
