// What the leader of a round proposes: a new block, or the tip before it once more.

#include "core/monadbft/handlers.hpp"

namespace beegees::nodes::monadbft {
namespace {

void propose(const Step& step, const Tip& tip, std::string_view label) {
  const auto& [rules, self, state, effects, must_store] = step;
  state.now.has_proposed = true;
  const auto* tc = std::get_if<Tc>(&state.high.certificate);
  effects.propose(name_of(tip.block), unless_genesis(parent_of(*tip.block)), state.round());
  effects.broadcast(Proposal{state.round(), tip, tc != nullptr ? std::optional(*tc) : std::nullopt},
                    label);
}

void propose_new_block(const Step& step, decltype(Tip::fresh) fresh, std::string_view label) {
  const Qc& qc = qc_of(step.state.high.certificate);
  if (!step.state.blocks.is_connected(qc->block)) return;
  const Block block{step.state.round(), qc, step.self.seed};
  propose(step, {step.self.sign(block), std::move(fresh)}, label);
}

// Either the block arrives or an NEC does, whichever comes first.
void recover(const Step& step, const Tc& tc) {
  if (std::exchange(step.state.now.has_asked_to_recover, true)) return;
  step.effects.broadcast(RoundRecovery{step.state.round(), tc});
}

}  // namespace

void try_to_propose(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  if (self.leader_of(state.round()) != self.id || state.now.has_proposed ||
      state.now.is_done_voting)
    return;
  const auto* tc = std::get_if<Tc>(&state.high.certificate);
  if (tc == nullptr) return propose_new_block(step, std::nullopt, "Proposal");
  if (state.now.nec) return propose_new_block(step, *state.now.nec, "NEC proposal");
  const auto* tip = std::get_if<Tip>(&tc->top);
  if (tip == nullptr)
    return propose_new_block(step, NoTip{tc->round, tc->reports, qc_of(tc->top)}, "TC proposal");
  if (state.blocks.is_connected(name_of(tip->block))) return propose(step, *tip, "Reproposal");
  recover(step, *tc);
}

void on_no_endorsement(const Step& step, const Signed<NoEndorsement>& message) {
  ThisRound& now = step.state.now;
  if (message->round != step.state.round() || now.nec) return;
  Nec& tally = now.no_endorsements[message->qc_round];
  tally.add(message);
  if (!step.self.is_quorum(tally.signers())) return;
  now.nec = tally;
  try_to_propose(step);
}

}  // namespace beegees::nodes::monadbft
