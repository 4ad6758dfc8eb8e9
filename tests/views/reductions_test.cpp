// The reductions, far deeper than the `messages` engine can follow: on random walks, not on all.

#include <map>
#include <random>

#include "checker/engines/views/reductions/uncertified_blocks.hpp"
#include "checker/model/world.hpp"
#include "tests/views/cases.hpp"

namespace beegees::views_test {
namespace {

using Choices = std::vector<Choice>;

class Reduced : public testing::TestWithParam<Case> {
 protected:
  static constexpr std::size_t depth = 5;

  /// Mostly stays before GST, after which little varies.
  const Successor& pick(const Expansion& expansion) {
    const auto any = [&]() -> const Successor& {
      return expansion.successors[random_() % expansion.successors.size()];
    };
    const Successor& first = any();
    return first.after_gst ? any() : first;
  }

  /// Paths to states after 1 to `views` views, with the key of each step.
  std::vector<std::vector<Successor>> random_walks(Walker& walker, std::size_t count,
                                                   std::size_t views) {
    std::vector<std::vector<Successor>> walks(count * effort());
    for (auto& walk : walks) {
      for (Choices path; path.size() < views; path.push_back(walk.back().choice)) {
        walk.push_back(pick(walker.expand(path)));
      }
    }
    return walks;
  }

  /// For states after `least_views` to `depth` views.
  void expect_one_future_per_key(Walker& walker, std::size_t least_views);

  bool observes_history() const { return assumptions_of(model_, bounds_).reads.has(Read::chains); }

  const Model model_ = GetParam().model();
  const Bounds& bounds_ = GetParam().bounds;
  std::mt19937_64 random_{1};
};

void Reduced::expect_one_future_per_key(Walker& walker, std::size_t least_views) {
  std::map<Digest, Choices> first_with;
  std::vector<std::pair<Choices, Choices>> merged;
  for (const auto& walk : random_walks(walker, 8, depth - 1)) {
    Choices path;
    for (const Successor& step : walk) {
      path.push_back(step.choice);
      if (path.size() + 1 < least_views) continue;
      for (const Successor& next : walker.expand(path).successors) {
        Choices longer = path;
        longer.push_back(next.choice);
        const auto [first, is_new] = first_with.emplace(next.key, longer);
        if (!is_new && first->second != longer) merged.emplace_back(first->second, longer);
      }
    }
  }
  ASSERT_FALSE(merged.empty());
  std::ranges::shuffle(merged, random_);
  // States with different parents differ most, so they go first.
  std::ranges::stable_partition(merged, [](const auto& pair) {
    return !std::equal(pair.first.begin(), pair.first.end() - 1, pair.second.begin(),
                       pair.second.end() - 1);
  });
  merged.resize(std::min(merged.size(), 25 * effort()));
  for (const auto& [left, right] : merged) {
    const Future expected(walker.expand(left));
    ASSERT_TRUE(Future(walker.expand(right)) == expected)
        << testing::PrintToString(left) << " and " << testing::PrintToString(right);
  }
}

// What a key leaves out must not matter. So any two states that it merges have the same future.
TEST_P(Reduced, StatesWithOneKeyHaveOneFuture) {
  Walker walker(model_, bounds_);
  expect_one_future_per_key(walker, 2);
}

TEST_P(Reduced, StatesWithTheSameOptionsHaveOneFuture) {
  Bounds bounded = bounds_;
  bounded.views = depth + 2;
  const Scope scope(model_, bounded, assumptions_of(model_, bounds_), {});
  if (!uncertified_blocks::applies(scope)) GTEST_SKIP() << "its keys are those of the test above";
  Walker walker(model_, bounded, {.unseen_blocks = false, .offered_blocks = false});
  expect_one_future_per_key(walker, depth);
}

// These two only skip work and leave keys alone, so the successors can be compared one by one.
TEST_P(Reduced, SkippedBlocksAndMailLeadNowhereNew) {
  Walker reduced(model_, bounds_);
  for (const auto flag : {&Reductions::staged_validation, &Reductions::leader_inputs}) {
    Reductions fewer = with_every_step;
    fewer.*flag = false;
    Walker plain(model_, bounds_, fewer);
    const bool is_costly = flag == &Reductions::leader_inputs;
    const bool is_crowded = bounds_.replicas > 4 || bounds_.byzantine > 1 || observes_history();
    const std::size_t views = is_costly && is_crowded ? 1 : 3;
    for (const auto& walk : random_walks(reduced, is_costly ? 1 : 3, views)) {
      Choices reduced_path;
      Choices plain_path;
      for (const Successor& step : walk) {
        reduced_path.push_back(step.choice);
        ASSERT_TRUE(plain.follow(plain_path, step.key));
      }
      ASSERT_TRUE(Future(reduced.expand(reduced_path)) == Future(plain.expand(plain_path)))
          << testing::PrintToString(reduced_path);
    }
  }
}

// With a bound, the last two views are cut down to what the properties can still see.
TEST_P(Reduced, TheLastViewsLoseNoViolation) {
  Bounds bounded = bounds_;
  bounded.views = depth;
  Walker reduced(model_, bounded);
  Walker plain(model_, bounds_);
  const auto violations_ahead = [&](Walker& walker, Choices path) {
    std::map<Digest, Choice> distinct;
    for (const Successor& next : walker.expand(path).successors)
      distinct.emplace(next.key, next.choice);
    std::vector<bool> violates(model_.properties.size());
    path.emplace_back();
    for (const auto& [key, choice] : distinct) {
      path.back() = choice;
      const Future future(walker.expand(path, Purpose::judge));
      for (std::size_t i = 0; i < violates.size(); ++i)
        violates[i] = violates[i] || future.violates[i];
    }
    return violates;
  };
  if (observes_history()) GTEST_SKIP() << "too many states";
  for (const auto& walk : random_walks(plain, 1, depth - 2)) {
    Choices path;
    for (const Successor& step : walk) path.push_back(step.choice);
    ASSERT_EQ(violations_ahead(reduced, path), violations_ahead(plain, path))
        << testing::PrintToString(path);
  }
}

TEST_P(Reduced, EveryPathIsALegalRunWithTheSameViolations) {
  Walker walker(model_, bounds_, {});
  for (const auto& walk : random_walks(walker, 4, depth)) {
    Choices path;
    for (const Successor& step : walk) path.push_back(step.choice);
    const World world = play(model_, walker.explorer().run_along(path, Purpose::store));
    // A replica that waits for others may be left behind.
    if (!assumptions_of(model_, bounds_).synchronizes_own_views) {
      EXPECT_EQ(world.ended_view(), depth);
    }

    const auto violated_by = walker.expand(path, Purpose::judge).violated_by;
    path.emplace_back();
    for (std::size_t i = 0; i < violated_by.size(); ++i) {
      if (!violated_by[i]) continue;
      path.back() = *violated_by[i];
      EXPECT_TRUE(
          play(model_, walker.explorer().run_along(path, Purpose::judge)).scores()[i].violated);
    }
  }
}

// There a leader could build on a claim after GST without hearing any honest report.
TEST(UncertifiedBlocks, AreKeptWholeIfTheFaultyReplicasMakeAQuorum) {
  const Model model = make_model("beegees");
  const auto applies_with = [&](std::size_t crashed) {
    return uncertified_blocks::applies({model, {.crashed = crashed}, assumptions_of(model), {}});
  };
  EXPECT_TRUE(applies_with(1));
  EXPECT_FALSE(applies_with(2));
}

INSTANTIATE_TEST_SUITE_P(Views, Reduced, testing::ValuesIn(all_cases()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace beegees::views_test
