// For each mutation of MonadBFT, a run that shows what its rule is for.

#include "core/monadbft/replica.hpp"
#include "tests/nodes/script.hpp"

namespace beegees::nodes::monadbft {
namespace {

/// Replicas 0 and 1 make a quorum with the Byzantine one. Replica 2 is shown what it takes to
/// commit.
struct Attack : Script {
  static inline const Definition node = definition();
  const ReplicaSet most{0, 1};
  const ReplicaSet quorum{0, 1, byzantine};
  /// Every replica gives up round 1 as it starts.
  const Tc first_tc{1, {by(quorum, Report{1, 0, 0})}, Qc{}};

  explicit Attack(const std::vector<std::string>& mutations) : Script(node, mutations) {}

  static Tip tip(Round round, const Qc& qc, decltype(Tip::fresh) fresh = {}, unsigned payload = 0) {
    return {by({byzantine}, Block{round, qc, payload}), std::move(fresh)};
  }
  static NoTip no_tip(const Tc& tc) { return {tc.round, tc.reports, qc_of(tc.top)}; }
  Qc qc_on(const Tip& tip, Round round) const {
    return by(quorum, Vote{round, name_of(tip.block)});
  }

  /// A block on that QC is certified in the next round, so that `committers` commit its parent.
  Tip commit(const Qc& qc, const ReplicaSet& committers) {
    Tip child = tip(qc->round + 1, qc);
    show(most | committers, Proposal{qc->round + 1, child});
    show(committers, AdvanceRound{qc_on(child, qc->round + 1)});
    return child;
  }
};

// Round 4 has two valid tips. The one with the older QC must lose to the one that has committed.
void hide_a_commit_behind_a_tip_of_its_round(Attack& run) {
  const Tip first = Attack::tip(2, {}, Attack::no_tip(run.first_tc));
  const Tip rival = Attack::tip(2, {}, Attack::no_tip(run.first_tc), 1);
  run.show(run.most, Proposal{2, rival, run.first_tc});
  run.show({2}, Proposal{2, first, run.first_tc});
  const Qc hidden = run.qc_on(rival, 2);
  run.time_out(run.most);

  run.show(run.most, Proposal{3, first, Tc{2, {Attack::by(run.quorum, Report{2, 2, 0})}, first}});
  run.time_out(run.most);
  const Tc third{
      3, {Attack::by(run.most, Report{3, 2, 0}), Attack::by({3}, Report{3, 0, 2})}, hidden};

  run.commit(run.qc_on(first, 3), {2});
  run.time_out(run.most);
  const Tip older = Attack::tip(4, hidden, Attack::no_tip(third));
  const Tc fourth{
      4, {Attack::by(run.most, Report{4, 4, 3}), Attack::by({3}, Report{4, 4, 2})}, older};
  run.show(run.most, Proposal{5, older, fourth});
  run.commit(run.qc_on(older, 5), {0});
}

// Nobody has the made-up tip, so it gets an NEC, and that allows a block on its QC.
void get_an_nec_for_a_made_up_tip(Attack& run) {
  const Tip first = Attack::tip(2, {}, Attack::no_tip(run.first_tc));
  run.show({0, 1, 2}, Proposal{2, first, run.first_tc});
  run.commit(run.qc_on(first, 2), {2});
  run.time_out(run.most);

  const Tc third{3,
                 {Attack::by(run.most, Report{3, 3, 2}), Attack::by({3}, Report{3, 4, 0})},
                 Attack::tip(4, {}, {}, 1)};
  run.show(run.most, RoundRecovery{4, third});
  const Tip rival = Attack::tip(4, {}, Attack::by(run.quorum, NoEndorsement{4, 0}));
  run.show(run.most, Proposal{4, rival, third});
  run.commit(run.qc_on(rival, 4), {0});
}

void expect_fork_only_with(const std::string& mutation, void (*play)(Attack&)) {
  Attack mutant({mutation});
  play(mutant);
  EXPECT_EQ(mutant.objection(), "");
  EXPECT_TRUE(mutant.forks());

  Attack sound({});
  play(sound);
  EXPECT_NE(sound.objection().find("has not signed"), std::string::npos);
  EXPECT_FALSE(sound.forks());
}

TEST(MonadBft, ForksIfTipsRankAlike) {
  expect_fork_only_with("tips-rank-alike", hide_a_commit_behind_a_tip_of_its_round);
}

TEST(MonadBft, ForksIfTheTopTipIsNotVerified) {
  expect_fork_only_with("tip-unverified", get_an_nec_for_a_made_up_tip);
}

TEST(MonadBft, ATimeoutAfterANoEndorsementHasNoVoteForAnOldTip) {
  for (const bool is_mutated : {false, true}) {
    Attack run(is_mutated ? std::vector<std::string>{"vote-after-no-endorsement"}
                          : std::vector<std::string>{});
    const Tip unseen = Attack::tip(2, {}, Attack::no_tip(run.first_tc), 1);
    run.show(run.most, Proposal{2, Attack::tip(2, {}, Attack::no_tip(run.first_tc)), run.first_tc});
    run.time_out(run.most);
    EXPECT_TRUE(run.sent<Timeout>().value().vote);
    run.show({0}, RoundRecovery{3, Tc{2, {Attack::by(run.quorum, Report{2, 2, 0})}, unseen}});
    EXPECT_TRUE(run.sent<Nec>());
    run.time_out({0});
    EXPECT_EQ(run.sent<Timeout>().value().vote.has_value(), is_mutated);
    EXPECT_EQ(run.objection(), "");
  }
}

TEST(MonadBft, ARestartedReplicaGivesUpItsRound) {
  Attack run({});
  run.show({0}, AdvanceRound{run.first_tc});
  run.restart(0);
  EXPECT_EQ(run.sent<Timeout>().value().report->round, 2U);
  const Proposal proposal{2, Attack::tip(2, {}, Attack::no_tip(run.first_tc)), run.first_tc};
  run.show({0}, proposal);
  EXPECT_FALSE(run.sent<Signed<Vote>>());
  run.show({1}, proposal);
  EXPECT_TRUE(run.sent<Signed<Vote>>());
}

}  // namespace
}  // namespace beegees::nodes::monadbft
