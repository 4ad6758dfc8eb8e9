// Each test breaks one rule in a block that is otherwise valid.

#include "tests/core/rig.hpp"

namespace beegees::bg {
namespace {

class Validity : public Rig {
 protected:
  const Block first = fast(genesis);
  const Block second = fast(first);
  BlockContent fast_block = fast_content(second);
  BlockContent slow_block = slow_content(4, second, second);
};

TEST_F(Validity, AcceptsAFastBlockAndASlowBlock) {
  EXPECT_EQ(flaw_in(fast_block), "");
  EXPECT_EQ(flaw_in(slow_block), "");
}

TEST_F(Validity, NeedsTheSignatureOfTheViewsLeader) {
  fast_block.proposer = slow_block.proposer = 1;
  EXPECT_EQ(flaw_in(fast_block), "it is not signed by the leader of its view");
  EXPECT_EQ(flaw_in(slow_block), "it is not signed by the leader of its view");
}

TEST_F(Validity, LeavesViewZeroToGenesis) {
  EXPECT_EQ(flaw_in(BlockContent{}), "it is not signed by the leader of its view");
}

TEST_F(Validity, AsksTheApplicationAboutTheBatch) {
  config.batch_predicate = [](const Batch& batch) { return batch.size() <= 1; };
  EXPECT_EQ(flaw_in(fast_content(second, {1})), "");
  EXPECT_EQ(flaw_in(fast_content(second, {1, 2})), "the application refuses its batch");
}

TEST_F(Validity, AFastBlockFollowsItsParentAtOnce) {
  fast_block.view = 4;
  EXPECT_EQ(flaw_in(fast_block), "it has no New-views, and its parent is not of the view before");
}

TEST_F(Validity, AFastBlockCertifiesItsParent) {
  fast_block.qc = qc_on(first);
  EXPECT_EQ(flaw_in(fast_block), "it has no New-views, and its QC does not certify its parent");
}

TEST_F(Validity, AQcNeedsAQuorumOfVotes) {
  fast_block.qc.voters = slow_block.qc.voters = {0, 1};
  EXPECT_EQ(flaw_in(fast_block), "its QC lacks a quorum of votes");
  EXPECT_EQ(flaw_in(slow_block), "its QC lacks a quorum of votes");
}

TEST_F(Validity, AQcCountsNoStrangers) {
  use_paper_rules();
  fast_block.qc.voters = {0, 1, 4};
  EXPECT_EQ(flaw_in(fast_block), "its QC lacks a quorum of votes");
  slow_block.qc = {first, {0, 1}, {Vote{max_replicas, second}}};
  EXPECT_EQ(flaw_in(slow_block), "its QC holds a vote that does not count for the certified block");
}

TEST_F(Validity, ASlowBlockHoldsAQuorumOfNewViews) {
  slow_block.new_views.pop_back();
  EXPECT_EQ(flaw_in(slow_block), "its New-views are fewer than a quorum");
}

TEST_F(Validity, NewViewsComeFromDistinctReplicas) {
  for (const ReplicaId sender : {0U, 4U}) {
    slow_block.new_views[2].sender = sender;
    EXPECT_EQ(flaw_in(slow_block), "its New-views are not from distinct replicas");
  }
}

TEST_F(Validity, NewViewsAreForTheBlocksOwnView) {
  for (const View view : {3U, 5U}) {
    slow_block.new_views[2].view = view;
    EXPECT_EQ(flaw_in(slow_block), "a New-view is for another view");
  }
}

TEST_F(Validity, ReportedBlocksAreOfLowerViews) {
  EXPECT_EQ(flaw_in(slow_content(2, second, second)), "a reported block is not of a lower view");
}

TEST_F(Validity, TheParentIsAReportedBlock) {
  EXPECT_EQ(flaw_in(slow_content(4, second, first, {first, first, first})),
            "its parent is not the top-ranked block of its New-views");
}

TEST_F(Validity, NoReportOutranksTheParent) {
  const Block lower_qc = slow(2, first, genesis);
  for (const Block& parent : {first, lower_qc}) {
    EXPECT_EQ(flaw_in(slow_content(4, parent, first, {second})),
              "its parent is not the top-ranked block of its New-views");
  }
}

TEST_F(Validity, EitherSideOfATieMayBeTheParent) {
  const Block twin = twin_of(second);
  EXPECT_EQ(flaw_in(slow_content(4, second, first, {second, twin})), "");
  EXPECT_EQ(flaw_in(slow_content(4, twin, first, {second, twin})), "");
}

TEST_F(Validity, ASlowBlocksQcIsOnItsChain) {
  EXPECT_EQ(flaw_in(slow_content(4, second, first)), "");
  EXPECT_EQ(flaw_in(slow_content(4, second, twin_of(second))),
            "its QC certifies a block off its chain");
}

TEST_F(Validity, ASlowBlocksQcIsNoLowerThanItsParents) {
  EXPECT_EQ(flaw_in(slow_content(4, second, genesis)), "its QC is lower than its parent's");
}

TEST_F(Validity, CoversEveryAncestor) {
  const Block child = seal(fast_content(spoiled(second)));
  EXPECT_EQ(flaw_in(child.content()), "its parent is invalid");
  EXPECT_EQ(flaw_in(fast_content(child)), "its parent is invalid");
  EXPECT_EQ(flaw_in(slow_content(5, child, child)), "a reported block is invalid");
}

TEST_F(Validity, CoversReportedBlocksOffTheChain) {
  const Block third = fast(second);
  EXPECT_EQ(flaw_in(slow_content(4, third, third, {spoiled(second)})),
            "a reported block is invalid");
}

TEST_F(Validity, OnlyThePaperCountsAVoteForADescendant) {
  slow_block.qc = {first, {0, 1}, {Vote{2, second}}};
  EXPECT_EQ(flaw_in(slow_block), "its QC holds a vote that does not count for the certified block");
  use_paper_rules();
  EXPECT_EQ(flaw_in(slow_block), "");
}

TEST_F(Validity, ThePaperCountsNoVoteForAnotherBranch) {
  use_paper_rules();
  slow_block.qc = {first, {0, 1}, {Vote{2, fast(twin_of(first))}}};
  EXPECT_EQ(flaw_in(slow_block), "its QC holds a vote that does not count for the certified block");
}

TEST_F(Validity, ThePaperCountsEachVoterOnce) {
  use_paper_rules();
  slow_block.qc = {first, {0, 1}, {Vote{1, second}}};
  EXPECT_EQ(flaw_in(slow_block), "its QC lacks a quorum of votes");
}

TEST_F(Validity, VotesInAQcAreOfLowerViews) {
  use_paper_rules();
  slow_block.qc = {first, {0, 1}, {Vote{2, slow(4, second, first)}}};
  EXPECT_EQ(flaw_in(slow_block), "its QC holds a vote that is not of a lower view");
}

// The view change check that the paper's prose lists and its Algorithm 3 lacks.
TEST_F(Validity, TheHighestReportedQcBindsOnlyWhenAskedFor) {
  const BlockContent content = slow_content(4, slow(3, genesis, genesis), genesis, {second});
  EXPECT_EQ(flaw_in(content), "");
  replica.rules = mutated(replica.rules, "require-highest-qc");
  EXPECT_EQ(flaw_in(content), "its QC does not extend the highest QC in its New-views");
  EXPECT_EQ(flaw_in(slow_block), "");
}

}  // namespace
}  // namespace beegees::bg
