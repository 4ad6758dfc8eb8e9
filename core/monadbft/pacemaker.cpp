// Moving from round to round, and giving one up.

#include "core/monadbft/handlers.hpp"

namespace beegees::nodes::monadbft {
namespace {

/// 3Δ for messages, Δ for local work, and 3Δ for the pace of votes.
void start_round_timer(const Step& step) { step.effects.set_timer(round_timer, 7 * max_delay); }

// A vote for an older tip could give it a QC in the very round in which an NEC replaces it.
bool may_vote_in_timeout(const Step& step, const Tip& tip) {
  return !step.state.now.no_endorsed || tip.block->round == step.state.round() ||
         !step.rules.no_endorsement_rules_out_old_vote;
}

Tc make_tc(const Step& step) {
  Tc tc{.round = step.state.round()};
  Rank best = rank_of(step.rules, {});
  std::map<Report, Signed<Report>> reports;
  for (const auto& [sender, timeout] : step.state.now.timeouts) {
    reports[*timeout.report].add(timeout.report);
    if (const Rank rank = rank_of(step.rules, *timeout.report); rank > best) {
      best = rank;
      tc.top = timeout.high;
    }
  }
  for (const auto& [report, signatures] : reports) tc.reports.push_back(signatures);
  return tc;
}

// Whoever learns a TC from a timeout helps the others to leave that round too.
void catch_up(const Step& step, const Certificate& certificate) {
  if (std::holds_alternative<Tc>(certificate)) {
    if (round_of(certificate) == step.state.round()) time_out(step);
    if (round_of(certificate) > step.state.round())
      step.effects.broadcast(AdvanceRound{certificate});
  }
  on_advance_round(step, {certificate});
}

}  // namespace

void enter_round(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  auto& [certificate, qc, tip] = state.high;
  if (qc_of(certificate)->round > qc->round) qc = qc_of(certificate);
  if (tip && tip->block->round <= qc->round) tip.reset();
  state.now = {};
  state.votes.erase(state.votes.begin(), state.votes.lower_bound({state.round(), ""}));
  effects.enter(state.round());
  start_round_timer(step);
}

void advance(const Step& step, const Certificate& certificate) {
  if (round_of(certificate) < step.state.round()) return;
  if (const auto* qc = std::get_if<Qc>(&certificate)) commit_by(step, *qc);
  step.state.high.certificate = certificate;
  step.must_store = true;
  enter_round(step);
  try_to_propose(step);
}

void time_out(const Step& step) {
  const auto& [rules, self, state, effects, must_store] = step;
  const Round round = state.round();
  state.now.is_done_voting = state.now.has_timed_out = true;

  Timeout timeout{.high = state.high.qc};
  if (state.high.tip) {
    timeout.high = *state.high.tip;
    if (may_vote_in_timeout(step, *state.high.tip))
      timeout.vote = self.sign(Vote{round, name_of(state.high.tip->block)});
  }
  timeout.report = self.sign(report_of(round, timeout.high));
  if (timeout.report->qc_round + 1 != round) timeout.certificate = state.high.certificate;
  effects.broadcast(timeout);
  start_round_timer(step);
}

void on_timeout(const Step& step, ReplicaId from, const Timeout& timeout) {
  const auto& [rules, self, state, effects, must_store] = step;
  const Round round = timeout.report->round;
  if (round < state.round()) return;
  const bool is_behind = round > state.round();

  on_advance_round(step, {qc_of(timeout.high)});
  const auto* tip = std::get_if<Tip>(&timeout.high);
  if (tip != nullptr && timeout.vote && timeout.vote->is_by(from) &&
      **timeout.vote == Vote{round, name_of(tip->block)})
    on_vote(step, *timeout.vote);
  if (is_behind && timeout.certificate) catch_up(step, *timeout.certificate);
  if (round != state.round()) return;

  state.now.timeouts.insert_or_assign(from, timeout);
  ReplicaSet senders;
  for (const auto& [sender, one] : state.now.timeouts) senders.insert(sender);
  if (!state.now.has_timed_out && self.has_honest(senders)) time_out(step);
  if (self.is_quorum(senders)) advance(step, make_tc(step));
}

void on_advance_round(const Step& step, const AdvanceRound& message) {
  if (round_of(message.certificate) < step.state.round()) return;
  advance(step, message.certificate);
  if (std::holds_alternative<Qc>(message.certificate))
    step.effects.send({step.self.leader_of(step.state.round())}, message);
}

}  // namespace beegees::nodes::monadbft
