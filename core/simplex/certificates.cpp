// Counting votes, and acting on a quorum. A certificate from another replica counts as its votes.

#include "core/simplex/handlers.hpp"

namespace beegees::nodes::simplex {
namespace {

/// Returns whether the tally is a certificate now.
template <class Vote>
bool count(const Step& step, Signed<Vote>& tally, const Signed<Vote>& votes) {
  tally.add(votes);
  return step.self.is_quorum(tally.signers());
}

bool may_finalize(const Step& step, const Notarize& notarized) {
  const Inbox& inbox = step.state.inboxes[notarized.view];
  const bool has_rival = inbox.proposal && name_of(*inbox.proposal) != notarized.block;
  if (inbox.leader_equivocated || has_rival) return false;
  return !step.record(notarized.view).sent_nullify || !step.rules.nullify_rules_out_finalize;
}

}  // namespace

void on_notarize(const Step& step, const Signed<Notarize>& votes) {
  const auto& [rules, self, state, effects, must_store] = step;
  const auto& [view, block] = *votes;
  if (view <= state.finalized() || step.record(view).notarization) return;
  Signed<Notarize>& tally = state.inboxes[view].notarizes[block];
  if (!count(step, tally, votes)) return;

  step.edit(view).notarization = tally;
  effects.broadcast(tally, "Notarization");
  if (may_finalize(step, *votes)) effects.broadcast(self.sign(Finalize{view, block}));
  enter(step, view + 1);
}

void on_nullify(const Step& step, const Signed<Nullify>& votes) {
  const auto& [rules, self, state, effects, must_store] = step;
  const View view = votes->view;
  if (view <= state.finalized() || step.record(view).nullification) return;
  Signed<Nullify>& tally = state.inboxes[view].nullifies;
  if (count(step, tally, votes)) {
    step.edit(view).nullification = tally;
    effects.broadcast(tally, "Nullification");
    enter(step, view + 1);
  } else if (view == state.view && votes.is_by(self.leader_of(view)) &&
             !step.record(view).sent_nullify) {
    time_out(step);
  }
}

void on_finalize(const Step& step, const Signed<Finalize>& votes) {
  const auto& [rules, self, state, effects, must_store] = step;
  const auto& [view, block] = *votes;
  if (view <= state.finalized()) return;
  Signed<Finalize>& tally = state.inboxes[view].finalizes[block];
  if (!count(step, tally, votes)) return;

  must_store = true;
  state.journal.finalization = tally;
  effects.broadcast(tally, "Finalization");
  state.journal.views.erase(state.journal.views.begin(), state.journal.views.upper_bound(view));
  state.inboxes.erase(state.inboxes.begin(), state.inboxes.upper_bound(view));
  enter(step, view + 1);
}

void send_certificates(const Step& step, ReplicaId to, const GetCertificates& request) {
  const auto& [rules, self, state, effects, must_store] = step;
  if (state.finalized() > request.above)
    effects.send({to}, state.journal.finalization, "Finalization");
  for (const auto& [view, record] : state.journal.views) {
    if (view <= request.above || view >= request.below) continue;
    if (record.notarization) effects.send({to}, *record.notarization, "Notarization");
    if (record.nullification) effects.send({to}, *record.nullification, "Nullification");
  }
}

}  // namespace beegees::nodes::simplex
