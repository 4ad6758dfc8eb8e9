// Safety, sequentiality, AHL and CHL.

#include "tests/properties/fixture.hpp"

namespace beegees {
namespace {

using SafetyProperty = PropertyTest;
using SequentialityProperty = PropertyTest;
using DeadlineProperty = PropertyTest;

TEST_F(SafetyProperty, HoldsAlongOneChainAndIsTestedFromTheSecondCommit) {
  watch("safety");
  commit(a1, {0});
  EXPECT_EQ(verdict(), "vacuous");
  commit(a2, {0});
  commit(a1, {1});
  EXPECT_EQ(verdict(), "holds");
}

TEST_F(SafetyProperty, BreaksOnAConflictBetweenTwoReplicasOrWithinOne) {
  for (const ReplicaId replica : {0U, 1U}) {
    watch("safety");
    commit(a1, {0});
    commit(b1, {replica});
    EXPECT_EQ(verdict(), "replica " + std::to_string(replica) +
                             " commits B1, which conflicts with the committed block A1");
  }
}

TEST_F(SafetyProperty, ALaggingReplicaDoesNotEraseTheHighestCommit) {
  watch("safety");
  commit(a2, {0});
  commit(a1, {1});
  commit(child("C2", a1), {1});
  EXPECT_EQ(verdict(), "replica 1 commits C2, which conflicts with the committed block A2");
}

TEST_F(SequentialityProperty, HoldsWhileEachHonestBlockExtendsTheLast) {
  watch("sequentiality");
  honest_proposal(a1);
  EXPECT_EQ(verdict(), "vacuous");
  honest_proposal(a3);
  EXPECT_EQ(verdict(), "holds");
}

TEST_F(SequentialityProperty, BreaksWhenAnHonestBlockIsAbandoned) {
  watch("sequentiality");
  for (const Block& proposed : {a1, a2, block("C3", 3, a1, a1)}) honest_proposal(proposed);
  EXPECT_EQ(verdict(), "C3 does not extend A2, although honest leaders proposed both after GST");
}

TEST_F(DeadlineProperty, IsMetByCommitsInTheSecondHonestViewAfter) {
  for (const char* name : {"ahl", "chl"}) {
    watch(name);
    honest_proposal(a1);
    for (const View view : {1U, 2U}) end_honest_view(view);
    EXPECT_EQ(verdict(), "vacuous");
    commit(a1, honest);
    end_honest_view(3);
    EXPECT_EQ(verdict(), "holds");
  }
}

TEST_F(DeadlineProperty, IsMissedIfOneHonestReplicaIsLate) {
  for (const char* name : {"ahl", "chl"}) {
    watch(name);
    honest_proposal(a1);
    commit(a1, {0, 2});
    commit(b1, {1});
    for (const View view : {1U, 2U, 3U}) end_honest_view(view);
    EXPECT_EQ(verdict(),
              "an honest leader proposed A1 after GST, yet after 2 more honest views replica 1 has "
              "not committed it");
  }
}

TEST_F(DeadlineProperty, AFaultyLeaderDelaysAhlAndVoidsChl) {
  for (const std::string name : {"ahl", "chl"}) {
    watch(name);
    honest_proposal(a1);
    end_honest_view(1);
    end_faulty_view(2);
    end_honest_view(3);
    end_faulty_view(4);
    EXPECT_EQ(verdict(), "vacuous");
    end_honest_view(5);
    EXPECT_EQ(score.violated, name == "ahl");
  }
}

TEST_F(DeadlineProperty, AllowsAViewForEachPhaseOfTheProtocol) {
  watch("ahl", {.phases = 3});
  honest_proposal(a1);
  for (const View view : {1U, 2U, 3U}) end_honest_view(view);
  EXPECT_FALSE(score.violated);
  end_honest_view(4);
  EXPECT_TRUE(score.violated);
}

TEST_F(DeadlineProperty, AStalledHonestLeaderIsAViolation) {
  for (const char* name : {"ahl", "chl"}) {
    watch(name);
    end_honest_view(1, Stall::refused);
    EXPECT_TRUE(verdict().ends_with("refuses its honest leader's block")) << verdict();
    watch(name);
    end_honest_view(1, Stall::no_proposal);
    EXPECT_TRUE(verdict().ends_with("does not propose")) << verdict();
  }
}

TEST_F(DeadlineProperty, RemembersTheDebtItsAgeAndWhoHasPaid) {
  watch("ahl");
  EXPECT_TRUE(memory_is_new());
  honest_proposal(a1);
  EXPECT_TRUE(memory_is_new());
  end_honest_view(2);
  EXPECT_TRUE(memory_is_new());
  for (const ReplicaId replica : honest) {
    commit(a1, {replica});
    EXPECT_TRUE(memory_is_new());
  }
  end_honest_view(3);
  EXPECT_FALSE(memory_is_new());
}

TEST_F(SafetyProperty, RemembersTheHighestCommit) {
  watch("safety");
  for (const Block& committed : {a1, a2}) {
    commit(committed, {0});
    EXPECT_TRUE(memory_is_new());
  }
}

TEST_F(SequentialityProperty, RemembersTheLastHonestBlock) {
  watch("sequentiality");
  for (const Block& proposed : {a1, a2}) {
    honest_proposal(proposed);
    EXPECT_TRUE(memory_is_new());
  }
}

}  // namespace
}  // namespace beegees
