// What the fast and the slow path share on the leader's side.

#include <algorithm>

#include "handlers.hpp"

namespace beegees::bg {
namespace {

bool can_still_propose(const Step& step, View view) {
  return view > step.state.closed() && step.rules.may_propose(step.state, view);
}

}  // namespace

bool has_not_proposed(const State& state, View view) { return view > state.proposed; }

bool is_collecting(const Step& step, View view) {
  return can_still_propose(step, view) && step.config.leader_of(view) == step.state.id;
}

Inbox& inbox_for(State& state, View view) {
  const auto inbox = std::ranges::lower_bound(state.inboxes, view, {}, &Inbox::view);
  if (inbox != state.inboxes.end() && inbox->view == view) return *inbox;
  return *state.inboxes.insert(inbox, Inbox{.view = view});
}

void propose(const Step& step, View view, Block parent, Certificate qc, Reports new_views) {
  const auto& [rules, config, state, effects] = step;
  Batch batch = state.ledger.batch_after(config, parent);
  BlockContent content{view,          state.id,         std::move(parent),
                       std::move(qc), std::move(batch), std::move(new_views)};
  const std::optional<Flaw> flaw = validate(rules, config, content);
  state.proposed = std::max(state.proposed, view);
  discard_spent_inboxes(step);
  effects.emplace_back(Send{Send::To::everyone, Proposal{Block(std::move(content), flaw)}});
}

void discard_spent_inboxes(const Step& step) {
  std::erase_if(step.state.inboxes, [&](const Inbox& inbox) {
    if (can_still_propose(step, inbox.view)) return false;
    if (inbox.new_views.size() >= step.rules.quorum(step.config)) {
      step.effects.emplace_back(CancelTimer{{Timer::Kind::leader, inbox.view}});
    }
    return true;
  });
}

}  // namespace beegees::bg
