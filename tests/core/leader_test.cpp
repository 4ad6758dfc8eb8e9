#include "tests/core/rig.hpp"

namespace beegees::bg {
namespace {

class FastPath : public Rig {
 protected:
  void votes_for(const Block& block, std::initializer_list<ReplicaId> voters) {
    for (const ReplicaId voter : voters) feed(Vote{voter, block});
  }

  const Block first = fast(genesis);
};

/// The replica collects New-views for view 5. No block but genesis is certified yet.
class SlowPath : public FastPath {
 protected:
  static constexpr View view = 5;
  static constexpr Timer wait{Timer::Kind::leader, view};

  void hear(ReplicaId sender, const Block& reported, SmallVector<Block> earlier_votes = {}) {
    feed(NewView{{view, sender, reported}, std::move(earlier_votes)});
  }
  Block proposal_on_timer() {
    EXPECT_FALSE(proposal());
    feed(wait);
    EXPECT_TRUE(proposal().value().valid());
    return proposal().value();
  }

  const Block second = slow(2, first, genesis);
  const Block third = slow(3, second, genesis);
};

TEST_F(FastPath, ViewOneStartsOnGenesis) {
  feed(Start{});
  EXPECT_TRUE(emitted(SetTimer{{Timer::Kind::view, 1}}));
  EXPECT_TRUE(emitted(Send{Send::To::everyone, Proposal{first}}));
}

TEST_F(FastPath, OnlyTheLeaderProposes) {
  config.leaders = {1};
  feed(Start{});
  EXPECT_EQ(effects, (Effects{SetTimer{{Timer::Kind::view, 1}}}));
  votes_for(first, {0, 1, 2});
  EXPECT_FALSE(proposal());
}

TEST_F(FastPath, ProposesAtAQuorumOfVotes) {
  votes_for(first, {0, 1});
  EXPECT_FALSE(proposal());
  votes_for(first, {2});
  EXPECT_EQ(proposal(), fast(first));
}

TEST_F(FastPath, CountsNoRepeatsStrangersOrVotesForOtherBlocks) {
  votes_for(twin_of(first), {2});
  for (const ReplicaId voter : {0U, 1U, 1U, 4U}) {
    votes_for(first, {voter});
    EXPECT_FALSE(proposal());
  }
}

TEST_F(FastPath, DoesNotBuildOnAnInvalidBlock) {
  votes_for(spoiled(fast(first)), {0, 1, 2});
  EXPECT_FALSE(proposal());
}

TEST_F(FastPath, ProposesOncePerView) {
  votes_for(first, {0, 1, 2});
  votes_for(twin_of(first), {1, 2, 3});
  EXPECT_FALSE(proposal());
}

TEST_F(FastPath, ProposesInAViewThatItHasEnteredButNotInOneThatItHasLeft) {
  give_up_through(1);
  votes_for(first, {0, 1, 2});
  EXPECT_TRUE(proposal());
  give_up_through(3);
  votes_for(fast(first), {0, 1, 2});
  EXPECT_FALSE(proposal());
}

TEST_F(SlowPath, ProposesAtAQuorumThatCertifiesTheParent) {
  hear(0, first);
  hear(1, first);
  EXPECT_TRUE(effects.empty());
  hear(2, first);
  EXPECT_TRUE(emitted(Send{Send::To::everyone, Proposal{slow(view, first, first)}}));
}

TEST_F(SlowPath, OnlyTheLeaderCollects) {
  config.leaders = {1};
  for (const ReplicaId sender : {0U, 1U, 2U}) hear(sender, genesis);
  EXPECT_EQ(state, Replica::initial(0));
}

TEST_F(SlowPath, IgnoresInvalidNewViewsAndRepeats) {
  hear(1, first);
  hear(2, first);
  const State before = state;
  const Block too_new = slow(view, first, first);
  hear(1, first);
  hear(1, third);
  hear(4, first);
  hear(3, spoiled(second));
  hear(3, too_new);
  hear(3, first, {too_new});
  EXPECT_EQ(state, before);
}

TEST_F(SlowPath, KeepsTheNewViewsOfDifferentViewsApart) {
  hear(0, first);
  for (const View other : {view + 1, view - 1}) feed(NewView{{other, 1, first}});
  hear(2, first);
  EXPECT_FALSE(proposal());
  hear(3, first);
  EXPECT_EQ(proposal().value().view(), view);
}

TEST_F(SlowPath, WaitsOnceForABetterQcAndThenProposesWithAllItHas) {
  hear(0, genesis);
  hear(1, second);
  hear(2, first);
  EXPECT_EQ(effects, Effects{SetTimer{wait}});
  hear(3, genesis);
  EXPECT_TRUE(effects.empty());
  EXPECT_EQ(proposal_on_timer(), slow(view, second, genesis, {genesis, second, first, genesis}));
}

TEST_F(SlowPath, StopsWaitingWhenALateNewViewCertifiesTheParent) {
  hear(0, genesis);
  for (const ReplicaId sender : {1U, 2U, 3U}) hear(sender, first);
  EXPECT_TRUE(emitted(CancelTimer{wait}));
  EXPECT_EQ(proposal().value().qc(), (Certificate{first, {1, 2, 3}}));
  EXPECT_EQ(proposal().value().new_views().size(), 4U);
}

TEST_F(SlowPath, TheTimerDoesNothingBeforeAQuorum) {
  feed(wait);
  EXPECT_TRUE(effects.empty());
  hear(0, first);
  hear(1, first);
  feed(wait);
  EXPECT_TRUE(effects.empty());
}

TEST_F(SlowPath, ChoosesTheParentAgainAtEachArrival) {
  hear(0, genesis);
  hear(1, first);
  hear(2, first);
  hear(3, third);
  EXPECT_EQ(proposal_on_timer().parent(), third);
}

TEST_F(SlowPath, TheEarliestReportWinsATie) {
  const Block twin = twin_of(first);
  for (const auto& [early, late] : {std::pair(first, twin), std::pair(twin, first)}) {
    state = Replica::initial(0);
    hear(2, early);
    hear(0, late);
    hear(3, late);
    EXPECT_EQ(proposal_on_timer().parent(), early);
  }
}

TEST_F(SlowPath, InheritsTheParentsQc) {
  const Block parent = fast(first);
  hear(0, parent);
  hear(1, genesis);
  hear(2, genesis);
  EXPECT_EQ(proposal_on_timer().qc(), parent.qc());
}

TEST_F(SlowPath, MaterializesTheHighestQcFromEarlierVotes) {
  hear(0, third, {first, second});
  hear(1, second, {first});
  hear(2, second, {first});
  EXPECT_EQ(proposal_on_timer(), slow(view, third, second, {third, second, second}));
}

TEST_F(SlowPath, MaterializesNothingBelowTheParentsQcOrOffItsChain) {
  const Block parent = slow(4, third, second);
  const SmallVector<Block> earlier{first, twin_of(third)};
  hear(0, parent, earlier);
  hear(1, third, earlier);
  hear(2, third, earlier);
  hear(3, genesis);
  EXPECT_EQ(proposal_on_timer().certified(), second);
}

TEST_F(SlowPath, OnlyThePaperMaterializesFromVotesForDescendants) {
  const auto materialized = [&] {
    state = Replica::initial(0);
    hear(0, third);
    hear(1, second);
    hear(2, first);
    hear(3, twin_of(first));
    return proposal_on_timer().certified();
  };
  EXPECT_EQ(materialized(), genesis);
  use_paper_rules();
  EXPECT_EQ(materialized(), first);
}

TEST_F(SlowPath, ThePaperIgnoresEarlierVotes) {
  use_paper_rules();
  hear(0, first);
  hear(1, first);
  hear(2, genesis, {first});
  EXPECT_EQ(proposal_on_timer().certified(), genesis);
}

TEST_F(SlowPath, ProposesOncePerViewAcrossBothPaths) {
  hear(0, first);
  hear(1, genesis);
  hear(2, genesis);
  votes_for(slow(4, third, genesis), {0, 1, 2});
  EXPECT_TRUE(proposal());
  EXPECT_TRUE(emitted(CancelTimer{wait}));

  feed(wait);
  EXPECT_TRUE(effects.empty());
  for (const ReplicaId sender : {1U, 2U, 3U}) hear(sender, first);
  EXPECT_TRUE(effects.empty());
}

TEST_F(SlowPath, ForgetsAViewOnGivingItUpOrVotingPastIt) {
  hear(0, first);
  give_up_through(view - 1);
  EXPECT_EQ(state.inboxes.size(), 1U);
  const State collecting = state;

  give_up_through(view);
  EXPECT_TRUE(state.inboxes.empty());
  EXPECT_FALSE(emitted(CancelTimer{wait}));
  state = collecting;
  feed(Proposal{slow(view + 1, first, first)});
  EXPECT_TRUE(state.inboxes.empty());
}

}  // namespace
}  // namespace beegees::bg
