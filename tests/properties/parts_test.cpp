#include "checker/model/extension.hpp"
#include "tests/properties/fixture.hpp"

namespace beegees::parts_test {
namespace {

struct Unlisted {
  static constexpr auto name = "";
  static constexpr auto summary = "";
};

struct FullQuorums : Unlisted, parts::Always<FullQuorums, Voted> {
  static bool applies(const Voted& vote) { return !vote.block.certified().is_genesis(); }
  static bool holds(const Voted& vote, const Judge& judge) {
    return vote.block.qc().voters.size() >= judge.quorum();
  }
};

struct TimeoutsAscend : Unlisted, parts::Grows<TimeoutsAscend, facts::TimedOut, std::uint64_t> {
  static std::uint64_t value(const facts::TimedOut& timeout) { return timeout.view; }
};

struct CommitsSpread : Unlisted, parts::Within<CommitsSpread, Committed, Committed> {
  static constexpr unsigned views = 1;
};

struct Recovers : Unlisted, parts::Within<Recovers, facts::TimedOut, Committed> {
  static constexpr unsigned views = 2;
  static constexpr auto owed_by = parts::OwedBy::anyone;
};

using Parts = PropertyTest;

TEST_F(Parts, AlwaysTestsTheFactsThatItAppliesTo) {
  watch(property_of<FullQuorums>);
  tell(Voted{1, a1});
  EXPECT_EQ(verdict(), "vacuous");
  tell(Voted{1, a2});
  EXPECT_EQ(verdict(), "it is not true of replica 1's vote for A2");
}

TEST_F(Parts, GrowsKeepsANumberForEachReplica) {
  watch(property_of<TimeoutsAscend>);
  for (const auto& [replica, view] : {std::pair(0U, 5U), {1, 2}, {0, 65'541}, {1, 3}}) {
    tell(facts::TimedOut{replica, view});
    EXPECT_TRUE(memory_is_new());
  }
  EXPECT_EQ(verdict(), "holds");
  tell(facts::TimedOut{1, 2});
  EXPECT_EQ(verdict(), "replica 1 goes from 3 to 2");
}

TEST_F(Parts, WithinCountsTheHonestViewsAfterThatOfTheTrigger) {
  watch(property_of<CommitsSpread>);
  tell(Committed{0, a1, a3});
  for (const View view : {2U, 3U}) end_honest_view(view);
  end_faulty_view(4);
  tell(Committed{2, a1, a3});
  EXPECT_EQ(verdict(), "vacuous");
  end_honest_view(5);
  EXPECT_EQ(verdict(),
            "what A1 calls for is still missing after 1 more honest views, at replica 1");
}

TEST_F(Parts, WithinMayBeOwedByAnyone) {
  watch(property_of<Recovers>);
  tell(facts::TimedOut{0, 1});
  end_faulty_view(1);
  commit(a1, {2});
  tell(facts::TimedOut{0, 2});
  for (const View view : {2U, 3U}) end_honest_view(view);
  EXPECT_EQ(verdict(), "holds");
  end_honest_view(4);
  EXPECT_TRUE(score.violated);
}

using Examples = PropertyTest;

TEST_F(Examples, LogAppendOnlyRefusesAGapAndAFork) {
  for (const Block& next : {a3, b1, a1}) {
    watch("log-append-only");
    commit(a1, honest);
    commit(a2, {0});
    EXPECT_EQ(verdict(), "holds");
    commit(next, {1});
    EXPECT_TRUE(score.violated);
  }
}

TEST_F(Examples, NoTailForkNeedsMoreThanFVotesInEitherOrder) {
  for (const bool votes_come_first : {true, false}) {
    watch("no-tail-fork");
    honest_proposal(a1);
    tell(Voted{0, a1});
    if (!votes_come_first) certify(b2);
    EXPECT_EQ(verdict(), "vacuous");
    tell(Voted{1, a1});
    certify(b2);
    EXPECT_EQ(verdict(),
              "B2 is certified and abandons A1, an honest leader's block with f + 1 honest votes");
  }
}

TEST_F(Examples, RequestLoggedOnceKeepsReplicasApart) {
  watch("request-logged-once");
  for (const ReplicaId replica : honest) tell(facts::Logged{replica, 7, a1});
  EXPECT_EQ(verdict(), "holds");
  tell(facts::Logged{2, 7, a2});
  EXPECT_EQ(verdict(), "replica 2 logs request 7 again, with A2");
}

TEST_F(Examples, BoundedVoteListAllowsVotesSinceTheThirdLastHonestBlock) {
  watch("bounded-vote-list");
  for (const Block& made : {a1, a2, a3}) honest_proposal(made);
  tell(facts::Sketched{0, {a3, {a2}}});
  EXPECT_EQ(verdict(), "holds");
  tell(facts::Sketched{1, {a3, {b1, a2}}});
  EXPECT_EQ(verdict(),
            "replica 1 votes for A3, two honest views after A1, and keeps its vote for B1");
}

}  // namespace
}  // namespace beegees::parts_test
