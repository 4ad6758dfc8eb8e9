// The rules that HotStuff, Jolteon, Fast-HotStuff and Casper FFG have in common.

#include <algorithm>

#include "tests/qc_chain/bench.hpp"

namespace beegees::qc_chain {
namespace {

using Part = Flaw::Part;

class QcChain : public testing::TestWithParam<const char*> {
 protected:
  /// The proposal on these New-views, once in their view and after the leader's wait if it has one.
  static std::optional<Block> proposal_on(Bench& leader, const std::vector<Event>& new_views) {
    leader.time_out_before(std::get<NewView>(new_views.front()).report.view);
    std::optional<Block> block = leader.proposal_after(new_views);
    if (block || leader.actor().leader_timers().empty()) return block;
    return leader.proposal_after({Timer{Timer::Kind::leader, leader.actor().leader_timers()[0]}});
  }

  Bench bench{GetParam(), 3};
};

INSTANTIATE_TEST_SUITE_P(Each, QcChain,
                         testing::Values("hotstuff", "jolteon", "fast-hotstuff", "casper-ffg"),
                         [](const auto& test) {
                           std::string name = test.param;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(QcChain, TheFirstLeaderProposesOnGenesis) {
  EXPECT_EQ(Bench::first<Proposal>(Bench(GetParam(), 0).started), Proposal{bench.block(1)});
  EXPECT_FALSE(Bench::first<Proposal>(bench.started));
  EXPECT_EQ(bench.actor().view_timer(), 1U);
}

TEST_P(QcChain, AVoteGoesToTheNextLeaderAndEntersTheView) {
  const Block block = bench.chain({1, 2});
  const Effects effects = bench.give(Proposal{block});
  EXPECT_EQ(effects.back(), Effect(Send{Send::To::leader, Vote{3, block}}));
  EXPECT_EQ(bench.actor().view_timer(), 2U);
}

TEST_P(QcChain, AReplicaVotesOncePerViewUnlessMutated) {
  BlockContent twin = bench.draft(1);
  twin.batch = {7};
  EXPECT_TRUE(bench.votes_for(bench.block(1)));
  EXPECT_FALSE(bench.votes_for(bench.seal(twin)));

  Bench mutant(GetParam(), 3, {"vote-twice"});
  EXPECT_TRUE(mutant.votes_for(bench.block(1)));
  EXPECT_TRUE(mutant.votes_for(bench.seal(twin)));
  EXPECT_TRUE(mutant.votes_for(bench.block(2)));
  EXPECT_FALSE(mutant.votes_for(bench.block(1)));
}

TEST_P(QcChain, ATimeoutStopsVotingInThatView) {
  bench.time_out();
  EXPECT_EQ(bench.actor().view_timer(), bench.waits_for_timeouts() ? 1U : 2U);
  EXPECT_FALSE(bench.votes_for(bench.block(1)));
  EXPECT_TRUE(bench.votes_for(bench.block(2)));
  EXPECT_TRUE(bench.give(Timer{Timer::Kind::view, 1}).empty());
}

TEST_P(QcChain, ATimeoutReportsTheHighestQc) {
  const Block second = bench.chain({1, 2});
  bench.give(Proposal{second});
  bench.give(Proposal{bench.block(3)});
  const auto new_view = Bench::first<NewView>(bench.time_out());
  ASSERT_TRUE(new_view);
  EXPECT_EQ(new_view->report.block, second.parent());
  EXPECT_EQ(new_view->qc, second.qc());
  EXPECT_EQ(bench.sketch().reported, second.parent());
}

TEST_P(QcChain, ABlockThatIsTooLateForAVoteStillCommitsAndRaisesTheHighestQc) {
  const View phases = bench.protocol().traits().phases;
  const Block last = phases == 2 ? bench.chain({1, 2, 3}) : bench.chain({1, 2, 3, 4});
  EXPECT_TRUE(bench.votes_for(bench.block(6)));
  EXPECT_FALSE(bench.votes_for(last));
  EXPECT_EQ(bench.sketch().committed, bench.block(1));
  EXPECT_EQ(bench.sketch().reported, last.parent());
}

TEST_P(QcChain, ALeaderKeepsTheQcThatItMakes) {
  const Block block = bench.chain({1, 2, 3});
  EXPECT_TRUE(bench.proposal_after({Vote{0, block}, Vote{1, block}, Vote{2, block}}));
  EXPECT_EQ(bench.sketch().reported, block);
  EXPECT_EQ(bench.actor().view_timer(), 4U);
}

TEST_P(QcChain, AnInvalidBlockGetsNoVote) {
  BlockContent content = bench.draft(1);
  content.proposer = 1;
  EXPECT_EQ(bench.blame(content), Part::header);
  EXPECT_FALSE(bench.votes_for(bench.seal(content)));
  EXPECT_EQ(bench.blame({2, 1, bench.seal(content), Bench::qc(bench.seal(content))}), Part::parent);
}

TEST_P(QcChain, TheApplicationMayRefuseABatch) {
  const BlockContent content = bench.draft(1);
  bench.config.batch_predicate = [](const Batch&) { return false; };
  EXPECT_EQ(bench.blame(content), Part::header);
}

TEST_P(QcChain, TheParentIsOfALowerView) {
  const Block second = bench.chain({1, 2});
  EXPECT_EQ(bench.blame({2, 1, second, Bench::qc(second)}), Part::parent);
}

TEST_P(QcChain, AQcIsAQuorumOfDirectVotesUnlessMutated) {
  BlockContent content = bench.draft(2, bench.block(1));
  content.qc.voters = {0, 1, 9};
  EXPECT_EQ(bench.blame(content), Part::qc);
  content.qc.voters = {0, 1};
  EXPECT_EQ(bench.blame(content), Part::qc);
  EXPECT_EQ(Bench(GetParam(), 3, {"small-quorum"}).blame(content), std::nullopt);
  content.qc.indirect_votes = {{2, bench.chain({1, 2})}};
  EXPECT_EQ(bench.blame(content), Part::qc);
}

TEST_P(QcChain, TheQcCertifiesTheParentUnlessMutated) {
  BlockContent content = bench.draft(3, bench.block(2));
  content.qc = Bench::qc(bench.chain({1, 2}));
  EXPECT_EQ(bench.blame(content), Part::qc);
  const Bench mutant(GetParam(), 3, {"unlinked-parent"});
  EXPECT_EQ(mutant.blame(content), std::nullopt);
}

TEST_P(QcChain, ALeaderProposesOnceOnAQuorumOfVotesForOneBlock) {
  const Block block = bench.chain({1, 2, 3});
  const Block rival = bench.block(3);
  EXPECT_EQ(bench.proposal_after({Vote{0, block}, Vote{0, block}, Vote{9, block}, Vote{3, rival},
                                  Vote{1, block}, Vote{2, block}}),
            bench.block(4, block));
  EXPECT_FALSE(bench.proposal_after({Vote{0, rival}, Vote{1, rival}, Vote{2, rival}}));
}

TEST_P(QcChain, OnlyTheLeaderOfAnOpenViewCollects) {
  const Block first = bench.block(1);
  const ReplicaState before = bench.actor().state();
  bench.give(Vote{0, first});
  if (!bench.waits_for_timeouts()) bench.give(Bench::new_view(2, 0));
  EXPECT_TRUE(bench.protocol().equal(before, bench.actor().state()));

  Bench late(GetParam(), 1);
  late.give(Proposal{bench.block(3)});
  EXPECT_FALSE(late.proposal_after({Vote{0, first}, Vote{1, first}, Vote{2, first}}));
}

TEST_P(QcChain, ALeaderForgetsWhatItCollectedOnceTheViewIsOver) {
  Bench other(GetParam(), 3);
  bench.give(Bench::new_view(4, 0));
  bench.give(Vote{0, bench.block(3)});
  for (Bench* replica : {&bench, &other}) replica->give(Proposal{bench.block(5)});
  EXPECT_TRUE(bench.protocol().equal(other.actor().state(), bench.actor().state()));
}

TEST_P(QcChain, ALeaderExtendsTheHighestQcOfAQuorumOfNewViews) {
  const Block high = bench.chain({1, 2});
  const auto block =
      proposal_on(bench, {Bench::new_view(4, 0), Bench::new_view(4, 0, high.parent()),
                          Bench::new_view(4, 1, high), Bench::new_view(4, 2, high.parent())});
  ASSERT_TRUE(block);
  EXPECT_TRUE(block->valid());
  EXPECT_EQ(block->parent(), high);
}

TEST_P(QcChain, ALeaderIgnoresNewViewsThatProveNothing) {
  NewView few_votes = Bench::new_view(4, 2, bench.block(2));
  few_votes.qc.voters = {0, 1};
  NewView other_qc = Bench::new_view(4, 2, bench.block(2));
  other_qc.qc = Bench::qc(bench.block(1));
  const Block invalid = bench.seal({.view = 1, .proposer = 2});
  EXPECT_FALSE(proposal_on(bench, {Bench::new_view(4, 0), Bench::new_view(4, 1), few_votes,
                                   other_qc, Bench::new_view(4, 2, bench.block(4)),
                                   Bench::new_view(4, 2, invalid), Bench::new_view(4, 9)}));
}

TEST_P(QcChain, ACommitTakesOneCertifiedBlockPerPhaseInConsecutiveViews) {
  const unsigned phases = bench.protocol().traits().phases;
  Block last;
  for (View view = 1; view <= 6; ++view) {
    last = bench.block(view, last);
    bench.give(Proposal{last});
    EXPECT_EQ(bench.sketch().committed.view(), std::max(view, phases) - phases);
    EXPECT_EQ(bench.protocol().outlook(last.parent().content()).commits, bench.sketch().committed);
  }
}

TEST_P(QcChain, AGapHoldsBackTheCommitUnlessMutated) {
  const Block last = bench.chain({1, 3, 5, 6});
  EXPECT_TRUE(bench.votes_for(last));
  EXPECT_TRUE(bench.sketch().committed.is_genesis());

  Bench mutant(GetParam(), 3, {"commit-across-gaps"});
  mutant.give(Proposal{last});
  EXPECT_EQ(mutant.sketch().committed.view(), bench.protocol().traits().phases == 2 ? 3U : 1U);
}

TEST_P(QcChain, ARequestIsProposedAgainWhenItsBlockIsDropped) {
  Bench leader(GetParam(), 1);
  leader.give(Request{7});
  const Block first = bench.block(1);
  const auto dropped = leader.proposal_after({Vote{0, first}, Vote{1, first}, Vote{2, first}});
  const auto again =
      proposal_on(leader, {Bench::new_view(6, 0), Bench::new_view(6, 1), Bench::new_view(6, 2)});
  ASSERT_TRUE(dropped && again);
  EXPECT_EQ(dropped->batch(), Batch{7});
  EXPECT_EQ(again->batch(), Batch{7});
}

}  // namespace
}  // namespace beegees::qc_chain
