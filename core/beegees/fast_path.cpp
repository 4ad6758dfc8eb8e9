// Algorithm 2: the fast view change, on the leader's side.

#include "handlers.hpp"

namespace beegees::bg {

// Genesis carries a QC on itself, so view 1 takes the fast path at once.
void on_start(const Step& step) {
  step.effects.emplace_back(SetTimer{{Timer::Kind::view, step.state.view}});
  if (is_collecting(step, 1)) propose(step, 1, Block{}, Certificate{}, {});
}

void on_vote(const Step& step, const Vote& vote) {
  const auto& [rules, config, state, effects] = step;
  const View view = vote.block.view() + 1;
  if (!is_collecting(step, view)) return;
  if (vote.voter >= config.replicas || !rules.may_refer_to(vote.block)) return;

  const ReplicaSet voters = inbox_for(state, view).votes.add(vote.voter, vote.block);
  if (voters.size() >= rules.quorum(config)) {
    propose(step, view, vote.block, Certificate{vote.block, voters}, {});
  }
}

}  // namespace beegees::bg
