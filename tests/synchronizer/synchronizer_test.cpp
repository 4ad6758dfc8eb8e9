#include "core/synchronizer/synchronizer.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "checker/support/random.hpp"

namespace beegees::synchronizer {
namespace {

const SetAlarm view_alarm{SetAlarm::After::view_timer};
const SetAlarm resend_alarm{SetAlarm::After::resend_interval};

Block block_on(const Block& parent, View view, std::optional<Flaw> flaw = std::nullopt) {
  return {{view, Config{}.leader_of(view), parent, {parent}}, flaw};
}

class ViewSynchronizer : public testing::Test {
 protected:
  Effects give(const Event& event) {
    Transition next = rules.step(state, event);
    state = std::move(next.state);
    return next.effects;
  }

  Synchronizer rules;
  State state = Synchronizer::initial(Config{}, 0);
};

TEST_F(ViewSynchronizer, TheFirstViewNeedsNoWishes) {
  EXPECT_EQ(give(Start{}), Effects{view_alarm});
}

TEST_F(ViewSynchronizer, ALoneReplicaGivesUpOneViewAndThenOnlyRepeatsItsWish) {
  EXPECT_EQ(give(Alarm{}), (Effects{Wish{0, 2}, GiveUp{1}, resend_alarm}));
  EXPECT_EQ(give(Alarm{}), (Effects{Wish{0, 2}, resend_alarm}));
}

TEST_F(ViewSynchronizer, ItEchoesAtFPlusOneWishesAndEntersAtAQuorum) {
  EXPECT_EQ(give(Wish{3, 1000}), Effects{});
  EXPECT_EQ(give(Wish{3, 1001}), Effects{});
  EXPECT_EQ(give(Wish{4, 3}), Effects{});
  EXPECT_EQ(give(Wish{1, 3}), (Effects{Wish{0, 3}, GiveUp{1}, GiveUp{2}, resend_alarm}));
  EXPECT_EQ(give(Wish{0, 3}), Effects{view_alarm});
  EXPECT_EQ(give(Wish{2, 3}), Effects{});
  EXPECT_EQ(give(Alarm{}), (Effects{Wish{0, 4}, GiveUp{3}, resend_alarm}));
}

TEST_F(ViewSynchronizer, AReplicaThatIsAheadEchoesWithoutGivingUp) {
  EXPECT_EQ(give(Voted{2}), Effects{view_alarm});
  give(Wish{1, 2});
  EXPECT_EQ(give(Wish{2, 2}), (Effects{Wish{0, 2}}));
  EXPECT_EQ(give(Wish{0, 2}), Effects{}) << "the timer of view 2 is not set again";
}

TEST_F(ViewSynchronizer, AVoteInAViewThatWasGivenUpStartsNoTimer) {
  give(Alarm{});
  EXPECT_EQ(give(Voted{1}), Effects{});
}

TEST_F(ViewSynchronizer, AProposalWithoutAFreshQcWaitsForItsView) {
  const Block block = block_on({}, 3);
  EXPECT_EQ(give(Arrived{block}), Effects{});
  give(Wish{1, 3});
  give(Wish{2, 3});
  EXPECT_EQ(give(Wish{0, 3}), (Effects{view_alarm, HandOver{block}}));
  EXPECT_TRUE(state.held.empty());
  EXPECT_EQ(give(Arrived{block}), Effects{HandOver{block}});
}

TEST_F(ViewSynchronizer, AnInvalidBlockProvesNothing) {
  const Flaw flaw{Flaw::Part::qc, "its QC lacks votes"};
  EXPECT_EQ(give(Arrived{block_on(block_on({}, 1), 2, flaw)}), Effects{});
}

TEST_F(ViewSynchronizer, ItHoldsOneProposalPerProposer) {
  for (const View view : {4U, 12U, 8U, 3U}) give(Arrived{block_on({}, view)});
  EXPECT_EQ(state.held, (std::vector{block_on({}, 12), block_on({}, 3)}));
}

TEST_F(ViewSynchronizer, AncestorsThatCanStillGetAVoteComeFirst) {
  const Block second = block_on(block_on({}, 1), 2);
  const Block third = block_on(second, 3);
  const Block fourth = block_on(third, 4);
  give(Voted{1});
  EXPECT_EQ(give(Arrived{fourth}), (Effects{HandOver{second}, HandOver{third}, HandOver{fourth}}));
  rules.ancestors_first = false;
  EXPECT_EQ(give(Arrived{fourth}), Effects{HandOver{fourth}});
}

TEST_F(ViewSynchronizer, SettingTheTimerAgainDelaysItOnlyOnceItRuns) {
  EXPECT_EQ(give(TimerSet{1}), Effects{view_alarm});
  give(Alarm{});
  EXPECT_EQ(give(TimerSet{2}), Effects{});
}

TEST(Wishes, AgreeWithSortingOnRandomInput) {
  Random random(1);
  for (const std::size_t replicas : {4U, 5U, 7U, 31U}) {
    const Config config{.replicas = replicas};
    Wishes wishes(config);
    std::vector<View> highest(replicas, 0);
    for (View round = 0; round < 2000; ++round) {
      const Wish wish{random.below(replicas), round / 20 + random.below(6)};
      wishes.add(wish);
      highest[wish.sender] = std::max(highest[wish.sender], wish.view);
      std::vector<View> sorted = highest;
      std::ranges::sort(sorted, std::greater{});
      ASSERT_EQ(wishes.backed(), sorted[config.tolerated_faults()]);
      ASSERT_EQ(wishes.agreed(), sorted[config.quorum() - 1]);
    }
  }
}

}  // namespace
}  // namespace beegees::synchronizer
