// What every replica does: vote, lock, commit and time out.

#include "core/qc_chain/handlers.hpp"

namespace beegees::qc_chain {
namespace {

std::optional<Remark> refusal(const Rules& rules, const State& state, const Block& block) {
  if (!block.valid()) return Remark{block.flaw()->reason};
  if (!rules.may_vote(state, block.view())) {
    return Remark{"the replica has already voted or timed out in that view or later"};
  }
  if (rules.has_locks() && !rules.respects_lock(block, state.lock)) {
    return Remark{"the replica's lock forbids it"};
  }
  return std::nullopt;
}

void learn_from(const Step& step, const Block& accepted) {
  const auto& [rules, config, state, effects] = step;
  if (accepted.certified().view() > state.highest.block.view()) state.highest = accepted.qc();
  if (rules.has_locks() && rules.locked_by(accepted).view() > state.lock.view()) {
    state.lock = rules.locked_by(accepted);
  }
  const Block target = commit_target(rules, accepted.certified().content());
  if (!target.is_genesis()) state.ledger.commit(target, effects);
}

}  // namespace

bool view_is_open(const State& state, View view) { return view > state.closed(); }

bool qc_reaches_lock(const Block& block, const Block& lock) {
  return block.certified().view() >= lock.view();
}

void on_proposal(const Step& step, const Block& block) {
  const auto& [rules, config, state, effects] = step;
  if (const auto remark = refusal(rules, state, block)) {
    effects.emplace_back(*remark);
    return;
  }
  state.voted = block.view();
  state.view = block.view();
  discard_spent_inboxes(step);
  effects.emplace_back(SetTimer{{Timer::Kind::view, state.view}});
  learn_from(step, block);
  effects.emplace_back(Send{Send::To::leader, Vote{state.id, block}});
}

void on_view_timeout(const Step& step, View view) {
  const auto& [rules, config, state, effects] = step;
  if (view != state.view) return;
  state.given_up = view;
  state.view = view + 1;
  discard_spent_inboxes(step);
  effects.emplace_back(SetTimer{{Timer::Kind::view, state.view}});
  effects.emplace_back(
      Send{rules.timeouts_go_to,
           NewView{.report = {state.view, state.id, state.highest.block}, .qc = state.highest}});
}

}  // namespace beegees::qc_chain
