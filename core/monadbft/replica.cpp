#include "core/monadbft/replica.hpp"

#include "core/monadbft/handlers.hpp"

namespace beegees::nodes::monadbft {
namespace {

// It may have signed anything in the round after the stored certificate, so it gives that up. The
// first start is no different, and so round 1 never has a block.
void on_start(const Step& step, const Disk& disk) {
  step.state.high = disk.high;
  step.state.blocks = BlockStore(disk.ledger);
  enter_round(step);
  step.state.now.no_endorsed = genesis;
  time_out(step);
}

void on_blocks(const Step& step, const Blocks<Block>& answer) {
  if (!step.state.blocks.take(answer)) return;
  commit_by_new_blocks(step);
  try_to_propose(step);
}

void on_message(const Step& step, ReplicaId from, const Message& message) {
  if (!is_valid(step, from, message)) return;
  std::visit(Overloaded{
                 [&](const Proposal& proposal) { on_proposal(step, from, proposal); },
                 [&](const Signed<Vote>& vote) { on_vote(step, vote); },
                 [&](const Timeout& timeout) { on_timeout(step, from, timeout); },
                 [&](const RoundRecovery& recovery) { on_round_recovery(step, from, recovery); },
                 [&](const Signed<NoEndorsement>& vote) { on_no_endorsement(step, vote); },
                 [&](const AdvanceRound& advance) { on_advance_round(step, advance); },
                 [&](const GetBlocks& ask) { step.state.blocks.answer(from, ask, step.effects); },
                 [&](const Blocks<Block>& answer) { on_blocks(step, answer); },
             },
             message);
}

void on_expiry(const Step& step, const Expiry& expiry) {
  step.state.blocks.expire(expiry);
  if (expiry.timer == round_timer) time_out(step);
}

// Everyone needs the certified chain, and a leader also the block that it is to propose again.
void fetch_missing_blocks(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  const Qc& qc = qc_of(state.high.certificate);
  if (qc->round > state.blocks.head().view) state.blocks.fetch(qc->block, self, effects);
  const auto* tc = std::get_if<Tc>(&state.high.certificate);
  const auto* tip = tc != nullptr ? std::get_if<Tip>(&tc->top) : nullptr;
  if (tip != nullptr && self.leader_of(state.round()) == self.id)
    state.blocks.fetch(name_of(tip->block), self, effects);
}

}  // namespace

Replica::Transition Replica::step(const Self& self, State state, const Event& event) const {
  Transition next{std::move(state)};
  bool must_store = false;
  const Step step{rules, self, next.state, next.effects, must_store};
  std::visit(Overloaded{
                 [&](const Start& start) { on_start(step, start.disk.value_or(Disk{})); },
                 [&](const Receive& mail) { on_message(step, mail.from, mail.message); },
                 [&](const Expiry& expiry) { on_expiry(step, expiry); },
                 [](const Request& /*request*/) {},
             },
             event);
  fetch_missing_blocks(step);
  if (must_store) next.effects.store_first({next.state.high, next.state.blocks.ledger()});
  return next;
}

Definition definition() {
  return define<Replica>(
      "monadbft", "MonadBFT with fast recovery: a leader proposes the last tip again",
      {"safety", "progress", "sequentiality"},
      {{"vote-after-no-endorsement",
        "A timeout carries a vote for an old tip, although its sender has no-endorsed",
        [](Replica& replica) { replica.rules.no_endorsement_rules_out_old_vote = false; }},
       {"tips-rank-alike", "A TC ranks the tips of one round alike, and not by their QCs",
        [](Replica& replica) { replica.rules.ranks_tips_by_qc = false; }},
       {"tip-unverified", "The tip at the top of a TC is not verified",
        [](Replica& replica) { replica.rules.verifies_top_tip = false; }}});
}

}  // namespace beegees::nodes::monadbft
