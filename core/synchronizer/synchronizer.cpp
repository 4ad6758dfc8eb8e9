#include "core/synchronizer/synchronizer.hpp"

#include <algorithm>
#include <ranges>

namespace beegees::synchronizer {
namespace {

/// One call of `step` in progress. `state` and `effects` are that call's own copies.
struct Step {
  const Synchronizer& rules;
  State& state;
  Effects& effects;
};

void hand_over(const Step& step, const Block& block) {
  SmallVector<const Block*> newest_first{&block};
  if (step.rules.ancestors_first && block.valid()) {
    const View closed = std::max(step.state.voted, step.state.view - 1);
    for (const Block* next = &block.parent(); next->view() > closed; next = &next->parent()) {
      newest_first.push_back(next);
    }
  }
  for (const Block* next : std::views::reverse(newest_first))
    step.effects.emplace_back(HandOver{*next});
}

// The view timer starts here, not when the last view is given up, so nobody runs ahead alone.
void enter(const Step& step, View view) {
  const auto& [rules, state, effects] = step;
  state.entered = view;
  if (view == state.view) effects.emplace_back(SetAlarm{SetAlarm::After::view_timer});
  std::erase_if(state.held, [&](const Block& block) {
    if (block.view() == view) hand_over(step, block);
    return block.view() <= view;
  });
}

// The replica gives up as it wishes, so its New-view travels with the wish. Waiting for the quorum
// would put another Δ between the first New-view and the last.
void wish_for(const Step& step, View view) {
  const auto& [rules, state, effects] = step;
  state.wished = view;
  effects.emplace_back(Wish{state.id, view});
  if (view <= state.view) return;
  for (; state.view < view; ++state.view) effects.emplace_back(GiveUp{state.view});
  effects.emplace_back(SetAlarm{SetAlarm::After::resend_interval});
}

void on_wish(const Step& step, const Wish& wish) {
  Wishes& wishes = step.state.wishes;
  wishes.add(wish);
  if (wishes.backed() > step.state.wished) wish_for(step, wishes.backed());
  if (wishes.agreed() > step.state.entered) enter(step, wishes.agreed());
}

void on_alarm(const Step& step) {
  const auto& [rules, state, effects] = step;
  if (state.entered == state.view) return wish_for(step, state.view + 1);
  // Before GST a wish may be lost. The highest one stands for all the others.
  effects.emplace_back(Wish{state.id, state.wished});
  effects.emplace_back(SetAlarm{SetAlarm::After::resend_interval});
}

// A QC of the view before proves that the view has begun. Without one, a faulty leader of a distant
// view could pull a replica past all those in between.
void on_arrival(const Step& step, const Block& block) {
  const bool proves_its_view = block.valid() && block.certified().view() + 1 == block.view();
  if (proves_its_view || block.view() <= step.state.entered) return hand_over(step, block);

  auto& held = step.state.held;
  const auto last = std::ranges::find(held, block.proposer(), &Block::proposer);
  if (last == held.end()) {
    held.push_back(block);
  } else if (block.view() > last->view()) {
    *last = block;
  }
}

void on_vote(const Step& step, View view) {
  if (view < step.state.view) return;
  step.state.voted = view;
  step.state.view = view;
  enter(step, view);
}

// Before the view is entered its timer does not run, so there is nothing to delay.
void on_timer_set(const Step& step, View view) {
  if (view == step.state.view && view == step.state.entered)
    step.effects.emplace_back(SetAlarm{SetAlarm::After::view_timer});
}

}  // namespace

Transition Synchronizer::step(State state, const Event& event) const {
  Transition next{std::move(state)};
  const Step step{*this, next.state, next.effects};
  std::visit(Overloaded{
                 [&](const Start&) { enter(step, 1); },
                 [&](const Wish& wish) { on_wish(step, wish); },
                 [&](const Alarm&) { on_alarm(step); },
                 [&](const Arrived& arrived) { on_arrival(step, arrived.block); },
                 [&](const TimerSet& set) { on_timer_set(step, set.view); },
                 [&](const Voted& voted) { on_vote(step, voted.view); },
             },
             event);
  return next;
}

}  // namespace beegees::synchronizer
