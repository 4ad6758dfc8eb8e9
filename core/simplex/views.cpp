// Entering a view, and giving it up.

#include "core/simplex/handlers.hpp"

namespace beegees::nodes::simplex {
namespace {

// The certificate that opened the view, for those that have missed it. A view that is finalized has
// no record left.
void repeat_entry(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  const Record& before = step.record(state.view - 1);
  if (before.nullification) {
    effects.broadcast(*before.nullification, "Nullification");
  } else if (before.notarization) {
    effects.broadcast(*before.notarization, "Notarization");
  } else if (state.finalized() > 0) {
    effects.broadcast(state.journal.finalization, "Finalization");
  }
}

}  // namespace

void enter(const Step& step, View view) {
  const auto& [rules, self, state, effects, must_store] = step;
  if (view <= state.view) return;
  state.view = view;
  effects.enter(view);
  effects.set_timer(advance_timer, 3 * max_delay);
  const Inbox& inbox = state.inboxes[view];
  // It may have voted before a restart.
  if (inbox.proposal || step.record(view).has_voted()) {
    effects.cancel_timer(leader_timer);
  } else {
    effects.set_timer(leader_timer, 2 * max_delay);
  }
  if (inbox.nullifies.signers().contains(self.leader_of(view))) time_out(step);
}

// It never follows a finalize vote in the view, since that comes with the entry into the next.
void time_out(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  effects.broadcast(self.sign(Nullify{state.view}));
  if (step.record(state.view).sent_nullify) {
    repeat_entry(step);
  } else {
    step.edit(state.view).sent_nullify = true;
  }
  effects.cancel_timer(leader_timer);
  effects.set_timer(advance_timer, 3 * max_delay);
}

}  // namespace beegees::nodes::simplex
