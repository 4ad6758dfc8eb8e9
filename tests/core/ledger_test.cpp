#include "tests/core/rig.hpp"

namespace beegees::bg {
namespace {

class Requests : public Rig {
 protected:
  void submit(const Batch& requests) {
    for (const RequestId id : requests) feed(Request{id});
  }
  /// The batch that the replica proposes on `parent`.
  Batch batch_on(const Block& parent) {
    for (const ReplicaId voter : {0U, 1U, 2U}) feed(Vote{voter, parent});
    return proposal().value().batch();
  }
  /// Makes the replica commit `block`, and returns the requests that enter its log.
  Batch log_through(const Block& block) {
    feed(Proposal{fast(fast(block))});
    Batch log;
    for (const Effect& effect : effects) {
      const auto* commit = std::get_if<Commit>(&effect);
      if (commit != nullptr)
        log.insert(log.end(), commit->requests.begin(), commit->requests.end());
    }
    return log;
  }
};

TEST_F(Requests, AreProposedOnceEachInOrderOfArrival) {
  submit({9, 3, 9, 5});
  EXPECT_EQ(batch_on(fast(genesis)), (Batch{9, 3, 5}));
}

TEST_F(Requests, OnTheParentsChainAreNotProposedAgain) {
  submit({1, 2, 3});
  EXPECT_EQ(batch_on(fast(fast(genesis, {1}), {3})), Batch{2});
}

TEST_F(Requests, InAnAbandonedBlockStayPending) {
  submit({1});
  feed(Proposal{fast(genesis, {1})});
  EXPECT_EQ(batch_on(slow(2, genesis, genesis)), Batch{1});
}

TEST_F(Requests, LeaveThePendingListOnCommitAndDoNotReturn) {
  submit({1, 2});
  EXPECT_EQ(log_through(fast(genesis, {1})), Batch{1});
  submit({1});
  EXPECT_EQ(state.ledger.pending(), Batch{2});
}

TEST_F(Requests, EnterTheLogOnceAndInChainOrder) {
  const Block second = fast(fast(genesis, {7, 2, 7}), {2, 1});
  EXPECT_EQ(log_through(second), (Batch{7, 2, 1}));
  EXPECT_EQ(log_through(fast(second, {7, 4})), Batch{4});
}

TEST_F(Requests, AreBatchedOnlyAsFarAsTheApplicationAccepts) {
  config.batch_predicate = [](const Batch& batch) {
    return batch.size() <= 2 && std::ranges::count(batch, 13) == 0;
  };
  submit({13, 1, 2, 3});
  EXPECT_EQ(batch_on(fast(genesis)), (Batch{1, 2}));
  EXPECT_EQ(state.ledger.pending(), (Batch{1, 2, 3}));
}

TEST_F(Requests, TheLogNeverGoesBack) {
  const Block second = fast(fast(genesis));
  log_through(second);
  effects.clear();
  for (const Block& block : {second, second.parent()}) state.ledger.commit(block, effects);
  EXPECT_TRUE(effects.empty());
  EXPECT_EQ(state.ledger.head(), second);
}

TEST_F(Requests, AConflictingCommitIsReportedRatherThanHidden) {
  const Block second = fast(fast(genesis));
  log_through(second);
  effects.clear();
  state.ledger.commit(twin_of(second), effects);
  EXPECT_EQ(commits(), std::vector{twin_of(second)});
}

}  // namespace
}  // namespace beegees::bg
