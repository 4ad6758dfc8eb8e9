// Whether a message is well-formed and proves what it must: the source's validation/signing.rs.

#include "core/monadbft/handlers.hpp"

namespace beegees::nodes::monadbft {
namespace {

bool follows(Round later, Round earlier) { return later != 0 && later - 1 == earlier; }

bool is_valid(const Step& step, const Tc& tc);

bool is_valid(const Step& step, const Qc& qc) {
  return qc->round == 0 ? qc == Qc{} : step.self.is_quorum(qc.signers());
}

bool is_valid(const Step& step, const Tip& tip) {
  const auto& [round, qc, payload] = *tip.block;
  if (!tip.block.is_by(step.self.leader_of(round)) || !is_valid(step, qc)) return false;
  if (follows(round, qc->round)) return !tip.fresh;
  if (!tip.fresh) return false;
  if (const auto* nec = std::get_if<Nec>(&*tip.fresh))
    return **nec == NoEndorsement{round, qc->round} && step.self.is_quorum(nec->signers());
  const auto& no_tip = std::get<NoTip>(*tip.fresh);
  return follows(round, no_tip.round) && no_tip.qc->round == qc->round &&
         is_valid(step, Tc{no_tip.round, no_tip.reports, no_tip.qc});
}

template <class... Cases>
bool is_valid(const Step& step, const std::variant<Cases...>& either) {
  return std::visit([&](const auto& held) { return is_valid(step, held); }, either);
}

bool is_valid(const Step& step, const Tc& tc) {
  ReplicaSet signers;
  std::set<Report> distinct;
  Rank best = rank_of(step.rules, {});
  for (const Signed<Report>& report : tc.reports) {
    if (report->round != tc.round || report->qc_round >= tc.round) return false;
    if (report.signers().empty() || !(signers & report.signers()).empty()) return false;
    if (!distinct.insert(*report).second) return false;
    signers |= report.signers();
    best = std::max(best, rank_of(step.rules, *report));
  }
  const bool is_trusted = !step.rules.verifies_top_tip && std::holds_alternative<Tip>(tc.top);
  return step.self.is_quorum(signers) && (is_trusted || is_valid(step, tc.top)) &&
         rank_of(step.rules, report_of(tc.round, tc.top)) == best;
}

bool is_valid(const Step& step, const Proposal& proposal) {
  const auto& [round, tip, tc] = proposal;
  if (!is_valid(step, tip)) return false;
  if (follows(round, tip.block->qc->round)) return !tc;
  if (!tc || !follows(round, tc->round) || !is_valid(step, *tc)) return false;
  const bool has_qc_of_top = qc_of(tc->top)->round == tip.block->qc->round;
  const auto* top = std::get_if<Tip>(&tc->top);
  if (top == nullptr) return has_qc_of_top;
  // Either that tip is proposed again, or a new block takes its place.
  return *top == tip || (tip.block->round == round && has_qc_of_top);
}

bool is_valid(const Step& step, const Timeout& timeout) {
  const auto& [report, high, vote, certificate] = timeout;
  if (*report != report_of(report->round, high) || !is_valid(step, high)) return false;
  if (follows(report->round, report->qc_round)) return !certificate;
  if (!certificate || !follows(report->round, round_of(*certificate))) return false;
  // A replica that is in that round has no use for the certificate.
  return step.state.round() >= report->round || is_valid(step, *certificate);
}

bool is_valid(const Step& step, const RoundRecovery& recovery) {
  return follows(recovery.round, recovery.tc.round) &&
         std::holds_alternative<Tip>(recovery.tc.top) && is_valid(step, recovery.tc);
}

}  // namespace

Rank rank_of(const Rules& rules, const Report& report) {
  if (report.tip_round == 0) return {report.qc_round, true, 0};
  return {report.tip_round, false, rules.ranks_tips_by_qc ? report.qc_round : 0};
}

bool is_valid(const Step& step, ReplicaId from, const Message& message) {
  return std::visit(
      Overloaded{
          [&](const Signed<Vote>& vote) { return vote.is_by(from); },
          [&](const Signed<NoEndorsement>& vote) { return vote.is_by(from); },
          [&](const Timeout& one) { return one.report.is_by(from) && is_valid(step, one); },
          [&](const Proposal& proposal) { return is_valid(step, proposal); },
          [&](const RoundRecovery& recovery) { return is_valid(step, recovery); },
          [&](const AdvanceRound& advance) { return is_valid(step, advance.certificate); },
          [](const GetBlocks& /*request*/) { return true; },
          [](const Blocks<Block>& /*answer*/) { return true; },
      },
      message);
}

}  // namespace beegees::nodes::monadbft
