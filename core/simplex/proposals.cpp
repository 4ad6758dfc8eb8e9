// Making a block, and voting to notarize one.

#include "core/simplex/handlers.hpp"

namespace beegees::nodes::simplex {
namespace {

/// The block that is notarized or finalized in that view, if it knows of one.
std::optional<BlockName> certified_in(const Step& step, View view) {
  if (view == step.state.finalized()) return step.state.journal.finalization->block;
  const auto& notarization = step.record(view).notarization;
  return notarization ? std::optional((*notarization)->block) : std::nullopt;
}

/// Whether each view between that one and the current one is nullified.
bool can_skip_from(const Step& step, View parent) {
  View view = step.state.view - 1;
  while (view > parent && step.record(view).nullification) --view;
  return view == parent;
}

View highest_certified(const Step& step) {
  View highest = step.state.finalized();
  for (const auto& [view, record] : step.state.journal.views) {
    if (record.notarization) highest = view;
  }
  return highest;
}

/// The proposal for the current view, if the replica has yet to vote there.
const Signed<Block>* open_proposal(const Step& step) {
  const auto& proposal = step.state.inboxes[step.state.view].proposal;
  return proposal && !step.record(step.state.view).has_voted() ? &*proposal : nullptr;
}

/// Whether no certificate that is still to come could make it valid.
bool is_invalid(const Step& step, const Block& block) {
  if (block.parent_view >= block.view || block.parent_view < step.state.finalized()) return true;
  return certified_in(step, block.parent_view).value_or(block.parent) != block.parent;
}

}  // namespace

void on_proposal(const Step& step, const Signed<Block>& proposal) {
  const auto& [rules, self, state, effects, must_store] = step;
  if (proposal->view <= state.finalized() || !proposal.is_by(self.leader_of(proposal->view)))
    return;
  Inbox& inbox = state.inboxes[proposal->view];
  if (inbox.proposal) {
    inbox.leader_equivocated |= proposal != *inbox.proposal;
    return;
  }
  inbox.proposal = proposal;
  state.blocks.add(proposal);
  if (proposal->view == state.view) effects.cancel_timer(leader_timer);
}

// A leader votes in the step in which it proposes, so it does not propose again after a restart.
void try_to_propose(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  if (self.leader_of(state.view) != self.id || step.record(state.view).has_voted()) return;
  const View parent_view = highest_certified(step);
  if (!can_skip_from(step, parent_view)) return;
  const BlockName parent = certified_in(step, parent_view).value();
  const Signed<Block> block = self.sign(Block{state.view, parent, parent_view, self.seed});
  effects.propose(name_of(block), unless_genesis(parent), state.view);
  effects.broadcast(block);
  on_proposal(step, block);
}

void try_to_notarize(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  const Signed<Block>* proposal = open_proposal(step);
  if (proposal == nullptr) return;
  if (is_invalid(step, **proposal)) return time_out(step);
  const View parent_view = (*proposal)->parent_view;
  if (!certified_in(step, parent_view)) return;
  if (rules.checks_skipped_views && !can_skip_from(step, parent_view)) return;
  step.edit(state.view).sent_notarize = true;
  effects.broadcast(self.sign(Notarize{state.view, name_of(*proposal)}));
}

// It lacks some if it could not vote for the proposal, or could not make one itself.
void fetch_missing_certificates(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  if (open_proposal(step) != nullptr || !can_skip_from(step, highest_certified(step)))
    state.requests.send(self, effects, {state.finalized(), state.view});
}

}  // namespace beegees::nodes::simplex
