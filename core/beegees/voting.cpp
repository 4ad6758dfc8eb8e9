// Accepting a proposal: the last event of both Algorithm 2 and Algorithm 3.

#include <algorithm>

#include "handlers.hpp"

namespace beegees::bg {
namespace {

// Part of the repair. No later parent has a QC below the second-last certified block, so votes at
// or below its view could never be materialized.
void keep_earlier_vote(State& state, const Block& accepted) {
  const View settled = accepted.certified().certified().view();
  auto& votes = state.earlier_votes;
  votes.push_back(state.latest);
  votes.erase(votes.begin(), std::ranges::upper_bound(votes, settled, {}, &Block::view));
}

}  // namespace

bool view_is_open(const State& state, View view) { return view > state.closed(); }

void on_proposal(const Step& step, const Block& block) {
  const auto& [rules, config, state, effects] = step;
  if (!block.valid()) {
    effects.emplace_back(Remark{block.flaw()->reason});
    return;
  }
  if (!rules.may_vote(state, block.view())) {
    effects.emplace_back(
        Remark{"the replica has already voted or timed out in that view or later"});
    return;
  }

  if (rules.traits.carries_earlier_votes) keep_earlier_vote(state, block);
  state.latest = block;
  state.view = std::max(state.view, block.view());
  discard_spent_inboxes(step);
  effects.emplace_back(SetTimer{{Timer::Kind::view, state.view}});
  run_commit_rule(step, block);
  effects.emplace_back(Send{Send::To::leader, Vote{state.id, block}});
}

}  // namespace beegees::bg
