// Voting for a proposal, declining to endorse a tip, and counting votes.

#include "core/monadbft/handlers.hpp"

namespace beegees::nodes::monadbft {
namespace {

/// Votes for rounds further ahead are dropped.
constexpr Round future_vote_bound = 10;

// There is no lock. After a no-endorsement, the proposal must have a TC with that same top.
bool may_vote(const State& state, const Proposal& proposal) {
  if (proposal.round != state.round() || state.now.is_done_voting) return false;
  if (!state.blocks.is_connected(name_of(proposal.tip.block))) return false;
  const Tip* top = proposal.tc ? std::get_if<Tip>(&proposal.tc->top) : nullptr;
  return !state.now.no_endorsed || (top != nullptr && name_of(top->block) == state.now.no_endorsed);
}

void vote(const Step& step, const Tip& tip) {
  const auto& [rules, self, state, effects, must_store] = step;
  const Round round = state.round();
  state.now.is_done_voting = true;
  state.high.tip = tip;
  if (tip.block->round <= state.high.qc->round) state.high.tip.reset();
  must_store = true;
  effects.send({self.leader_of(round), self.leader_of(round + 1)},
               self.sign(Vote{round, name_of(tip.block)}));
}

}  // namespace

void on_proposal(const Step& step, ReplicaId from, const Proposal& proposal) {
  const auto& [rules, self, state, effects, must_store] = step;
  const auto& [round, tip, tc] = proposal;
  if (round <= state.blocks.head().view) return;
  advance(step, tip.block->qc);
  if (tc) advance(step, *tc);
  if (from != self.leader_of(round) || !state.proposals.insert(round).second) return;

  if (tip.block->round <= state.blocks.head().view) return;
  if (state.blocks.add(tip.block)) commit_by_new_blocks(step);
  if (may_vote(state, proposal)) vote(step, tip);
  try_to_propose(step);
}

void on_vote(const Step& step, const Signed<Vote>& vote) {
  const auto& [rules, self, state, effects, must_store] = step;
  if (vote->round < state.round() || vote->round - state.round() > future_vote_bound) return;
  Qc& tally = state.votes[*vote];
  tally.add(vote);
  if (!self.is_quorum(tally.signers())) return;

  const Certificate qc = tally;
  advance(step, qc);
  if (self.leader_of(vote->round) == self.id) effects.broadcast(AdvanceRound{qc});
}

void on_round_recovery(const Step& step, ReplicaId from, const RoundRecovery& recovery) {
  const auto& [rules, self, state, effects, must_store] = step;
  advance(step, recovery.tc);
  if (recovery.round != state.round() || from != self.leader_of(recovery.round)) return;
  const Signed<Block>& block = std::get<Tip>(recovery.tc.top).block;
  if (state.blocks.is_connected(name_of(block)) || state.now.is_done_voting ||
      state.now.no_endorsed)
    return;
  state.now.no_endorsed = name_of(block);
  effects.send({from}, self.sign(NoEndorsement{recovery.round, block->qc->round}));
}

}  // namespace beegees::nodes::monadbft
