#include "tests/core/rig.hpp"

namespace beegees::bg {
namespace {

using Blocks = Rig;
using Rank = Rig;

TEST(Quorum, IsAllButTheToleratedThird) {
  struct Case {
    std::size_t replicas, faults, quorum;
  };
  for (const Case& expected :
       {Case{4, 1, 3}, Case{5, 1, 4}, Case{6, 1, 5}, Case{7, 2, 5}, Case{100, 33, 67}}) {
    const Config config{.replicas = expected.replicas};
    EXPECT_EQ(config.tolerated_faults(), expected.faults);
    EXPECT_EQ(config.quorum(), expected.quorum);
  }
}

TEST(Leaders, TakeTurnsOrFollowARepeatingList) {
  EXPECT_EQ(Config{}.leader_of(1), 0U);
  EXPECT_EQ(Config{}.leader_of(6), 1U);
  const Config listed{.leaders = {3, 1}};
  EXPECT_EQ(listed.leader_of(2), 1U);
  EXPECT_EQ(listed.leader_of(3), 3U);
}

TEST(ReplicaSets, SpanSeveralWords) {
  const ReplicaSet set{0, 63, 64, 255};
  EXPECT_EQ(std::vector(set.begin(), set.end()), (std::vector<ReplicaId>{0, 63, 64, 255}));
  EXPECT_EQ(set - ReplicaSet::range(0, 64), (ReplicaSet{64, 255}));
  EXPECT_EQ(set & ReplicaSet::range(1, 100), (ReplicaSet{63, 64}));
  EXPECT_TRUE(set.all_below(256));
  EXPECT_FALSE(set.all_below(255));
}

TEST_F(Blocks, GenesisHasViewZeroAndCertifiesItself) {
  EXPECT_EQ(genesis.view(), 0U);
  EXPECT_EQ(genesis.certified(), genesis);
  EXPECT_TRUE(genesis.valid());
}

TEST_F(Blocks, AreNamedByEveryPartOfTheirContent) {
  const Block first = fast(genesis);
  const BlockContent content = slow_content(3, first, first);
  EXPECT_EQ(seal(content), seal(content));

  std::vector<BlockContent> changed(7, content);
  changed[0].view = 4;
  changed[1].proposer = 1;
  changed[2].parent = genesis;
  changed[3].qc.block = genesis;
  changed[4].qc.voters.insert(3);
  changed[5].batch = {1};
  changed[6].new_views[0].block = genesis;
  for (const BlockContent& other : changed) EXPECT_NE(seal(other), seal(content));
}

TEST_F(Blocks, ExtendThemselvesAndTheirAncestorsOnly) {
  const Block trunk = fast(genesis);
  const Block left = fast(fast(trunk));
  const Block right = twin_of(left.parent());
  EXPECT_TRUE(left.extends(left));
  EXPECT_TRUE(left.extends(trunk));
  EXPECT_FALSE(trunk.extends(left));
  EXPECT_FALSE(trunk.conflicts_with(left));
  EXPECT_TRUE(left.conflicts_with(right));
  EXPECT_EQ(common_ancestor(left, right), trunk);
}

TEST_F(Blocks, ALongChainIsCheckedAndFreedWithoutRecursion) {
  Block tip;
  for (int i = 0; i < 100'000; ++i) tip = seal(fast_content(tip));
  EXPECT_TRUE(tip.valid());
  EXPECT_EQ(tip.height(), 100'000U);
}

TEST_F(Rank, ComparesViewsFirst) {
  const Block high_qc = fast(fast(genesis));
  const Block high_view = slow(3, genesis, genesis);
  EXPECT_TRUE(replica.rules.outranks(high_view, high_qc));
  EXPECT_FALSE(replica.rules.outranks(high_qc, high_view));
}

TEST_F(Rank, BreaksATieByTheViewOfTheCertifiedBlock) {
  const Block first = fast(genesis);
  EXPECT_TRUE(replica.rules.outranks(fast(first), slow(2, first, genesis)));
  EXPECT_FALSE(replica.rules.outranks(slow(2, first, genesis), fast(first)));
}

TEST_F(Rank, IsEqualForBlocksThatDifferInTheBatch) {
  const Block first = fast(genesis);
  EXPECT_FALSE(replica.rules.outranks(first, twin_of(first)));
  EXPECT_FALSE(replica.rules.outranks(twin_of(first), first));
}

}  // namespace
}  // namespace beegees::bg
