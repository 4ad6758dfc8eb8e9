// GST limits the network and the timers, by exactly as much as it promises. It never hides a
// leader that fails.

#include "core/beegees/variants.hpp"
#include "core/qc_chain/replica.hpp"
#include "tests/model/script.hpp"

namespace beegees {
namespace {

constexpr auto proposal_is_owed =
    "after GST, an honest leader's proposal reaches every honest replica before it times out";

TEST(Synchrony, BeforeGstEveryTimerMayFire) {
  WorldScript script({.gst = 3});
  script.time_out(1, {0, 1, 2, 3});
  script.time_out(2, {0, 1, 2, 3});
  EXPECT_EQ(script.world.ended_view(), 2U);
  EXPECT_EQ(script.ruling(WorldScript::timeout(0, 3)), proposal_is_owed);
}

TEST(Synchrony, AnHonestProposalArrivesBeforeTheTimeout) {
  WorldScript script({.config = {.leaders = {0, 3}}, .byzantine = {3}, .gst = 1});
  EXPECT_EQ(script.ruling(WorldScript::timeout(1, 1)), proposal_is_owed);
  script.show(script.block(1), {1});
  EXPECT_EQ(script.ruling(WorldScript::timeout(1, 1)), "allowed");
  EXPECT_EQ(script.ruling(WorldScript::timeout(2, 1)), proposal_is_owed);
}

TEST(Synchrony, FaultyLeadersAndFaultyReplicasAreOwedNothing) {
  WorldScript script({.config = {.leaders = {3, 0}}, .crashed = {3}, .gst = 1});
  script.time_out(1, {0, 1, 2, 3});
  EXPECT_EQ(script.ruling(WorldScript::timeout(3, 2)), "allowed");
  EXPECT_EQ(script.ruling(WorldScript::timeout(2, 2)), proposal_is_owed);
}

TEST(Synchrony, NoTimerFiresBetweenTwoHonestLeaders) {
  WorldScript script({.gst = 1});
  script.show(script.block(1), {0, 1, 2, 3});
  EXPECT_EQ(script.ruling(WorldScript::timeout(2, 1)),
            "after GST, no timer fires between two honest leaders");
}

TEST(Synchrony, AReplicaThatTheQcReachesFirstHasNotRefusedTheBlock) {
  WorldScript script({.byzantine = {3}, .gst = 1}, {}, {"chl"}, "jolteon");
  const Block first = script.block(1);
  script.show(first, {0, 2});
  script.hear_votes(first, {0, 2, 3});
  EXPECT_EQ(script.ruling(WorldScript::timeout(1, 2)), proposal_is_owed);
  script.show(first, {1});
  EXPECT_FALSE(script.world.signatures().find(first)->voters.contains(1));
  EXPECT_EQ(script.world.ended_view(), 1U);
  EXPECT_EQ(script.world.synchrony().stall(1), Stall::none);
}

TEST(Synchrony, TimeoutsThatOvertakeAProposalCutItsViewShort) {
  WorldScript script({.config = {.leaders = {0, 3, 1}}, .crashed = {3}, .gst = 1}, {}, {"chl"},
                     "jolteon");
  script.show(script.block(1), {0, 2});
  script.time_out(1, {0, 2, 3});
  for (const ReplicaId sender : {0U, 2U, 3U}) script.act(Input{1, script.new_view(sender, 2)});
  script.show(script.block(1), {1});
  EXPECT_EQ(script.world.synchrony().view_cut_short(), 1U);
  EXPECT_EQ(script.world.ended_view(), 0U);
  EXPECT_FALSE(script.world.scores()[0].violated);
}

TEST(Synchrony, WithoutASynchronizerALaterBlockMayComeFirst) {
  WorldScript script({.config = {.leaders = {0, 3}}, .byzantine = {3}, .gst = 1}, {}, {"chl"},
                     "jolteon");
  const Block first = script.block(1);
  script.show(first, {0, 1});
  script.show(script.forge({2, 3, first, {first, {0, 1, 3}}}), {0, 1, 2});
  EXPECT_EQ(script.world.ended_view(), 0U) << "replica 2 is still owed the first block";
  EXPECT_EQ(script.ruling(WorldScript::timeout(2, 2)), proposal_is_owed);
  script.show(first, {2});
  EXPECT_EQ(script.world.ended_view(), 2U);
  EXPECT_EQ(script.world.synchrony().stall(1), Stall::none);
}

/// One vote takes it to the next view.
struct Credulous : qc_chain::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* vote = std::get_if<Vote>(&event);
    if (vote == nullptr) return qc_chain::Replica::step(config, std::move(state), event);
    const Timer next{Timer::Kind::view, state.view = vote->block.view() + 1};
    return {std::move(state), {SetTimer{next}}};
  }
};

TEST(Synchrony, AQcThatTheReplicaWasNotShownExcusesNothing) {
  WorldScript script({.byzantine = {3}, .gst = 1}, {}, {"chl"}, "hotstuff");
  script.model.protocol = make_protocol(Credulous{});
  const Block first = script.block(1);
  script.show(first, {0, 2});
  script.hear_votes(first, {3});
  script.show(first, {1});
  EXPECT_EQ(script.world.synchrony().stall(1), Stall::refused);
}

TEST(Synchrony, MailForAFarViewCostsNothing) {
  WorldScript script({.config = {.leaders = {3}}, .byzantine = {3}, .gst = 1});
  EXPECT_EQ(script.ruling(Input{0, Proposal{script.forge({5000, 3})}}), "allowed");
  script.act(Input{0, NewView{{4'000'000'000, 3}}});
}

TEST(Timers, OneThatWasReplacedMayFireOnceButNotBetweenHonestLeaders) {
  for (const View gst : {1U, 2U}) {
    WorldScript script({.gst = gst});
    script.show(script.block(1), {0, 1, 2, 3});
    script.hear_votes(script.block(1), {0, 1, 2});
    script.show(script.block(2), {0});
    const Input late = WorldScript::timeout(0, 1);
    if (gst == 1) {
      EXPECT_EQ(script.ruling(late), "after GST, no timer fires between two honest leaders");
      continue;
    }
    script.act(late);
    EXPECT_EQ(script.ruling(late), "that timer is not set");
  }
}

TEST(Synchrony, ALeaderHearsEveryHonestReplicaBeforeItsTimer) {
  for (const View gst : {2U, 3U}) {
    WorldScript script({.gst = gst});
    script.show(script.block(1), {0});
    script.time_out(1, {0, 1, 2, 3});
    script.hear_new_views(2, {0, 1, 2});
    EXPECT_EQ(script.ruling(script.leader_timeout(2)),
              gst == 2 ? "after GST, an honest leader hears every honest replica before its timer "
                         "fires"
                       : "allowed");
    script.hear_new_views(2, {3});
    EXPECT_EQ(script.ruling(script.leader_timeout(2)), "allowed");
  }
}

TEST(Synchrony, AByzantineNewViewDoesNotStandInForAnHonestOne) {
  WorldScript script({.byzantine = {3}, .gst = 2});
  script.show(script.block(1), {0});
  script.time_out(1, {0, 1, 2});
  script.hear_new_views(2, {0, 1});
  script.act(Input{1, NewView{{2, 3, Block{}}}});
  EXPECT_NE(script.ruling(script.leader_timeout(2)), "allowed");
  script.hear_new_views(2, {2});
  EXPECT_EQ(script.ruling(script.leader_timeout(2)), "allowed");
}

TEST(Synchrony, NoProposalOvertakesAnHonestOne) {
  WorldScript script({.config = {.leaders = {0, 3}}, .byzantine = {3}, .gst = 1});
  const Block first = script.block(1);
  script.show(first, {0, 1});
  const Block second = script.forge({2, 3, first, {first, {0, 1, 3}}});
  EXPECT_EQ(script.ruling(Input{1, Proposal{second}}), "allowed");
  EXPECT_EQ(script.ruling(Input{2, Proposal{second}}),
            "after GST, no proposal overtakes an honest leader's");
}

TEST(Synchrony, AViewEndsWhenTheLastHonestReplicaLeavesIt) {
  WorldScript script({.crashed = {3}});
  script.show(script.block(1), {0});
  script.time_out(1, {1});
  script.time_out(2, {1});
  EXPECT_EQ(script.world.ended_view(), 0U);
  script.time_out(1, {2});
  EXPECT_EQ(script.world.ended_view(), 1U);
  script.time_out(2, {2});
  script.time_out(1, {0});
  script.time_out(2, {0});
  EXPECT_EQ(script.world.ended_view(), 2U);
}

/// Changes the rules under a script, before any of them has mattered.
void change_rules(WorldScript& script, const bg::Rules& rules) {
  script.model.protocol = make_protocol(bg::Replica{rules});
}

TEST(Synchrony, ALeaderThatDoesNotProposeIsAViolation) {
  WorldScript script({.gst = 1}, {}, {"ahl"});
  change_rules(script, {.may_propose = [](const bg::State&, View) { return false; }});
  script.show(script.block(1), {0, 1, 2, 3});
  script.hear_votes(script.block(1), {0, 1, 2});
  EXPECT_NE(script.ruling(WorldScript::timeout(0, 1)), "allowed");

  script.hear_votes(script.block(1), {3});
  script.time_out(1, {0, 1, 2, 3});
  EXPECT_EQ(script.ruling(Input{1, script.new_view(0, 2)}),
            "a view that its leader has let time out is over");
  script.time_out(2, {0, 1, 2, 3});
  EXPECT_EQ(script.world.synchrony().stall(2), Stall::no_proposal);
  EXPECT_TRUE(script.world.scores()[0].violated);
}

TEST(Synchrony, AnHonestBlockThatIsRefusedIsAViolation) {
  WorldScript script({.gst = 1}, {}, {"ahl"});
  change_rules(script, {.may_vote = [](const bg::State& state, View) { return state.id != 2; }});
  script.show(script.block(1), {0, 1, 2, 3});
  EXPECT_EQ(script.world.synchrony().stall(1), Stall::refused);
  EXPECT_TRUE(script.world.scores()[0].violated);
  EXPECT_EQ(script.ruling(WorldScript::timeout(0, 1)), "allowed");
}

}  // namespace
}  // namespace beegees
