// The rules in which HotStuff, Jolteon, Fast-HotStuff and Casper FFG differ.

#include "tests/qc_chain/bench.hpp"
#include "traces/input_error.hpp"

namespace beegees::qc_chain {
namespace {

std::vector<Event> empty_handed_quorum(View view) {
  return {Bench::new_view(view, 0), Bench::new_view(view, 1), Bench::new_view(view, 2)};
}

TEST(HotStuff, LocksTheParentOfTheCertifiedBlock) {
  Bench bench("hotstuff");
  const Block fourth = bench.chain({1, 2, 3, 4});
  bench.give(Proposal{fourth});
  EXPECT_EQ(bench.sketch().lock.view(), 2U);
  EXPECT_FALSE(bench.votes_for(bench.chain({1, 5})));
  EXPECT_TRUE(bench.votes_for(bench.chain({1, 2, 5})));
  EXPECT_EQ(bench.sketch().lock.view(), 2U) << "a lock never falls";
}

TEST(HotStuff, NeedsBothLinksOfTheCommitChainToBeConsecutive) {
  for (const auto& views : {std::initializer_list<View>{1, 3, 4, 5}, {1, 2, 4, 5}}) {
    Bench bench("hotstuff");
    EXPECT_TRUE(bench.votes_for(bench.chain(views)));
    EXPECT_TRUE(bench.sketch().committed.is_genesis());
  }
  Bench bench("hotstuff");
  bench.give(Proposal{bench.chain({1, 2, 3, 9})});
  EXPECT_EQ(bench.sketch().committed.view(), 1U);
}

TEST(HotStuff, ItsOutlookShowsTheLockAndTheGap) {
  const Bench bench("hotstuff");
  const Outlook consecutive = bench.protocol().outlook(bench.chain({2, 3}).content());
  const Outlook apart = bench.protocol().outlook(bench.chain({2, 4}).content());
  EXPECT_EQ(consecutive.threshold, 2U);
  EXPECT_NE(consecutive.note, apart.note);
}

TEST(CasperFfg, LocksTheCertifiedBlock) {
  Bench bench("casper-ffg");
  bench.give(Proposal{bench.chain({1, 2, 3})});
  EXPECT_EQ(bench.sketch().lock.view(), 2U);
  EXPECT_FALSE(bench.votes_for(bench.chain({1, 4})));
  EXPECT_TRUE(bench.votes_for(bench.chain({1, 2, 4})));
}

TEST(OwnQc, ALeaderNeedsNoTimeoutOfItsOwnAndVotesInNoEarlierView) {
  for (const char* protocol : {"hotstuff", "jolteon", "fast-hotstuff"}) {
    Bench bench(protocol, 3);
    EXPECT_TRUE(bench.proposal_after(empty_handed_quorum(4))) << protocol;
    EXPECT_FALSE(bench.votes_for(bench.chain({1, 2, 3}))) << protocol;
  }
}

TEST(HotStuff, LocksWithoutAVoteAndCasperDoesNot) {
  for (const std::string_view protocol : {"hotstuff", "casper-ffg"}) {
    Bench bench(protocol);
    bench.time_out_before(4);
    EXPECT_FALSE(bench.votes_for(bench.chain({1, 2, 3})));
    EXPECT_EQ(bench.sketch().lock.view(), protocol == "hotstuff" ? 1U : 0U);
  }
}

TEST(Jolteon, RepeatsItsTimeoutUntilAQuorumOfThemMovesItOn) {
  Bench bench("jolteon", 3);
  const auto timeout = Bench::first<NewView>(bench.time_out());
  ASSERT_TRUE(timeout);
  EXPECT_EQ(Bench::first<NewView>(bench.time_out()), timeout);
  for (const Event& event : empty_handed_quorum(2)) {
    EXPECT_EQ(bench.actor().view_timer(), 1U);
    bench.give(event);
  }
  EXPECT_EQ(bench.actor().view_timer(), 2U);
}

TEST(Jolteon, TheQcInATimeoutMovesAnyReplicaOnAndMakesALeaderPropose) {
  Bench follower("jolteon", 0);
  const Block second = follower.chain({1, 2});
  const NewView timeout = Bench::new_view(4, 1, second);
  follower.give(timeout);
  EXPECT_EQ(follower.actor().view_timer(), 3U);
  EXPECT_EQ(Bench("jolteon", 2).proposal_after({timeout}), follower.block(3, second));
}

TEST(OwnQc, ALeaderThatMayVoteTwiceStopsOnceItHasProposed) {
  Bench bench("jolteon", 3, {"vote-twice"});
  EXPECT_TRUE(bench.votes_for(bench.block(3)));
  EXPECT_TRUE(bench.proposal_after(empty_handed_quorum(4)));
  EXPECT_FALSE(bench.votes_for(bench.chain({2, 3})));
}

TEST(CasperFfg, ALeaderWaitsForHigherQcs) {
  Bench bench("casper-ffg", 3);
  bench.time_out_before(4);
  const Timer wait{Timer::Kind::leader, 4};
  EXPECT_FALSE(bench.proposal_after({Bench::new_view(4, 0), wait}));
  EXPECT_FALSE(bench.proposal_after(empty_handed_quorum(4)));
  EXPECT_TRUE(bench.actor().is_armed(wait));
  EXPECT_EQ(bench.proposal_after({Bench::new_view(4, 3, bench.block(1)), wait}),
            bench.chain({1, 4}));
}

TEST(CasperFfg, AFreshQcEndsTheWait) {
  Bench bench("casper-ffg", 3);
  bench.time_out_before(4);
  bench.proposal_after(empty_handed_quorum(4));
  EXPECT_EQ(bench.proposal_after({Bench::new_view(4, 3, bench.block(3))}), bench.chain({3, 4}));
  EXPECT_TRUE(bench.actor().leader_timers().empty());
}

TEST(LockingProtocols, AHigherQcUnlocksUnlessMutated) {
  for (const char* protocol : {"hotstuff", "casper-ffg"}) {
    Bench bench(protocol);
    Bench mutant(protocol, 0, {"never-unlock"});
    for (Bench* replica : {&bench, &mutant}) replica->give(Proposal{bench.chain({1, 2, 3})});
    EXPECT_TRUE(bench.votes_for(bench.chain({4, 5})));
    EXPECT_FALSE(mutant.votes_for(bench.chain({4, 5})));
    EXPECT_TRUE(mutant.votes_for(bench.chain({1, 2, 5})));
  }
}

TEST(LockingProtocols, BlocksHoldNoNewViews) {
  for (const char* protocol : {"hotstuff", "casper-ffg"}) {
    const Bench bench(protocol);
    EXPECT_EQ(bench.blame({3, 2}), std::nullopt);
    EXPECT_EQ(bench.blame(Bench("jolteon").draft(3)), Flaw::Part::new_views);
  }
}

TEST(ProvingProtocols, AnOldQcNeedsAQuorumOfSoundNewViews) {
  for (const char* protocol : {"jolteon", "fast-hotstuff"}) {
    const Bench bench(protocol);
    const auto blame = [&](const Report& third) {
      return bench.blame({.view = 3, .proposer = 2, .new_views = {{3, 0}, {3, 1}, third}});
    };
    const auto gets_a_vote = [&](const Reports& reports) {
      return Bench(protocol).votes_for(
          bench.seal({.view = 3, .proposer = 2, .new_views = reports}));
    };
    EXPECT_TRUE(gets_a_vote({{3, 0}, {3, 1}, {3, 2}}));
    EXPECT_FALSE(gets_a_vote({}));
    EXPECT_EQ(bench.blame({.view = 3, .proposer = 2, .new_views = {{3, 0}, {3, 1}}}),
              Flaw::Part::new_views);
    EXPECT_EQ(blame({3, 2}), std::nullopt);
    EXPECT_EQ(blame({3, 1}), Flaw::Part::new_views);
    EXPECT_EQ(blame({3, 4}), Flaw::Part::new_views);
    EXPECT_EQ(blame({2, 2}), Flaw::Part::new_views);
    EXPECT_EQ(blame({3, 2, bench.block(3)}), Flaw::Part::new_views);
    EXPECT_EQ(blame({3, 2, bench.seal({.view = 1, .proposer = 2})}), Flaw::Part::new_views);
    EXPECT_FALSE(gets_a_vote({{3, 0}, {3, 1}, {3, 2, bench.block(1)}})) << "a QC is higher";
  }
}

TEST(ProvingProtocols, TheNewViewsAreOfTheBlocksViewUnlessMutated) {
  for (const char* protocol : {"jolteon", "fast-hotstuff"}) {
    const BlockContent stale{.view = 4, .proposer = 3, .new_views = {{2, 0}, {2, 1}, {2, 2}}};
    const BlockContent early{.view = 4, .proposer = 3, .new_views = {{5, 0}, {5, 1}, {5, 2}}};
    const Bench mutant(protocol, 0, {"stale-timeout-certificate"});
    EXPECT_EQ(Bench(protocol).blame(stale), Flaw::Part::new_views);
    EXPECT_EQ(mutant.blame(stale), std::nullopt);
    EXPECT_EQ(mutant.blame(early), Flaw::Part::new_views);
  }
}

TEST(ProvingProtocols, OnlyJolteonAcceptsAQcAboveAllThatWereReported) {
  const Bench jolteon("jolteon");
  const Block first = jolteon.block(1);
  const BlockContent content{4, 3, first, Bench::qc(first), {}, {{4, 0}, {4, 1}, {4, 2}}};
  EXPECT_EQ(jolteon.blame(content), std::nullopt);
  EXPECT_EQ(Bench("fast-hotstuff").blame(content), Flaw::Part::parent);
}

TEST(QcChainLeaders, WeighTheirOwnQcButInFastHotStuff) {
  for (const char* protocol : {"hotstuff", "jolteon", "fast-hotstuff"}) {
    Bench bench(protocol, 3);
    bench.give(Proposal{bench.chain({1, 2})});
    bench.time_out_before(4);
    const auto block = bench.proposal_after(empty_handed_quorum(4));
    ASSERT_TRUE(block) << protocol << " does not wait";
    EXPECT_TRUE(block->valid());
    EXPECT_EQ(block->parent().view(), protocol == std::string_view("fast-hotstuff") ? 0U : 1U);
  }
}

TEST(QcChainTimeouts, OnlyJolteonBroadcastsThem) {
  const auto audience = [](const char* protocol) {
    return std::get<Send>(Bench(protocol).time_out().back()).to;
  };
  EXPECT_EQ(audience("jolteon"), Send::To::everyone);
  for (const char* protocol : {"hotstuff", "fast-hotstuff", "casper-ffg"}) {
    EXPECT_EQ(audience(protocol), Send::To::leader);
  }
}

TEST(QcChainMutations, AreOfferedOnlyWhereTheRuleExists) {
  EXPECT_THROW(Bench("jolteon", 0, {"never-unlock"}), InputError);
  EXPECT_THROW(Bench("hotstuff", 0, {"stale-timeout-certificate"}), InputError);
}

}  // namespace
}  // namespace beegees::qc_chain
