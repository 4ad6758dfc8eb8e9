#include "tests/core/rig.hpp"

namespace beegees::bg {
namespace {

class Voting : public Rig {
 protected:
  const Block first = fast(genesis);
  const Block second = fast(first);
};

class Timeout : public Voting {
 protected:
  NewView time_out() {
    feed(Timer{Timer::Kind::view, state.view});
    return sent_message<NewView>().value();
  }
};

TEST_F(Voting, SendsTheVoteToTheNextLeader) {
  feed(Proposal{first});
  EXPECT_TRUE(voted_for(first));
  EXPECT_EQ(view_of(Vote{0, first}), 2U);
}

TEST_F(Voting, EntersTheBlocksViewAndResetsTheTimer) {
  feed(Proposal{slow(7, first, first)});
  EXPECT_EQ(state.view, 7U);
  EXPECT_TRUE(emitted(SetTimer{{Timer::Kind::view, 7}}));
}

TEST_F(Voting, RefusesAnInvalidBlockAndSaysWhy) {
  feed(Proposal{spoiled(second)});
  EXPECT_EQ(effects, Effects{Remark{"its QC lacks a quorum of votes"}});
  EXPECT_EQ(state, Replica::initial(0));
}

TEST_F(Voting, VotesOncePerView) {
  feed(Proposal{first});
  for (const Block& block : {first, twin_of(first)}) {
    feed(Proposal{block});
    EXPECT_EQ(effects,
              Effects{Remark{"the replica has already voted or timed out in that view or later"}});
  }
}

TEST_F(Voting, NeverVotesBelowItsLatestVote) {
  feed(Proposal{second});
  feed(Proposal{first});
  EXPECT_FALSE(sent_message<Vote>());
  EXPECT_EQ(state.latest, second);
}

TEST_F(Timeout, StopsVotingInThatViewAndBelow) {
  give_up_through(2);
  for (const Block& block : {first, second}) {
    feed(Proposal{block});
    EXPECT_FALSE(sent_message<Vote>());
  }
  feed(Proposal{fast(second)});
  EXPECT_TRUE(voted_for(fast(second)));
}

TEST_F(Timeout, SendsANewViewToTheNextLeaderAndStartsTheNextTimer) {
  feed(Timer{Timer::Kind::view, 1});
  EXPECT_TRUE(emitted(Send{Send::To::leader, NewView{{2, 0, genesis}}}));
  EXPECT_TRUE(emitted(SetTimer{{Timer::Kind::view, 2}}));
}

TEST_F(Timeout, ReportsTheLatestVoteAlsoInAViewWhereItVoted) {
  feed(Proposal{first});
  EXPECT_EQ(time_out().report, (Report{2, 0, first}));
  EXPECT_EQ(time_out().report, (Report{3, 0, first}));
}

TEST_F(Timeout, OfAnotherViewIsIgnored) {
  feed(Proposal{second});
  const State before = state;
  for (const View view : {1U, 3U}) {
    feed(Timer{Timer::Kind::view, view});
    EXPECT_TRUE(effects.empty());
    EXPECT_EQ(state, before);
  }
}

TEST_F(Timeout, CarriesTheEarlierVotes) {
  const Block third = slow(3, second, first);
  for (const Block& block : {first, second, third}) feed(Proposal{block});
  EXPECT_EQ(time_out().earlier_votes, (SmallVector<Block>{first, second}));
}

TEST_F(Timeout, DropsVotesAtOrBelowTheSecondLastCertifiedBlock) {
  const Block third = fast(second);
  for (const Block& block : {first, second, third}) feed(Proposal{block});
  EXPECT_EQ(time_out().earlier_votes, SmallVector<Block>{second});
}

TEST_F(Timeout, CarriesNoEarlierVotesInThePaper) {
  use_paper_rules();
  for (const Block& block : {first, second}) feed(Proposal{block});
  EXPECT_TRUE(time_out().earlier_votes.empty());
}

}  // namespace
}  // namespace beegees::bg
