#include <gtest/gtest.h>

#include <numeric>
#include <set>
#include <sstream>
#include <thread>

#include "checker/support/machine.hpp"
#include "tests/search/thread_cluster.hpp"

namespace beegees::search {
namespace {

/// The search's naive twin: one thread, whole paths, and a set.
SearchResult plain_search(const ToySpace& space, std::optional<std::size_t> depth) {
  SearchResult result{.findings = Findings(space.properties), .level_sizes = {1}};
  std::set<Digest> seen;
  std::vector<std::vector<Choice>> level{{}};
  while (!level.empty() && result.levels != depth) {
    const Purpose purpose = result.levels + 1 == depth ? Purpose::judge : Purpose::store;
    std::vector<std::vector<Choice>> next;
    Findings findings(space.properties);
    Expansion expansion;
    for (std::size_t index = 0; index < level.size(); ++index) {
      space.expand(space.state_at(level[index]), purpose, expansion);
      findings.add(index, level[index], purpose, expansion);
      for (const Successor& successor : expansion.successors) {
        if (seen.insert(successor.key).second)
          next.emplace_back(level[index]).push_back(successor.choice);
      }
    }
    result.findings.extend(findings);
    if (result.findings.all_violated()) break;
    ++result.levels;
    if (purpose == Purpose::store) result.level_sizes.push_back(next.size());
    level = std::move(next);
  }
  result.closed = result.level_sizes.back() == 0;
  return result;
}

void expect_the_same_by_any_means(const ToySpace& space, std::optional<std::size_t> depth) {
  const SearchResult expected = plain_search(space, depth);
  for (const auto& [ranks, threads] : {std::pair{1U, 1U}, {1U, 4U}, {2U, 2U}, {3U, 1U}}) {
    for (const std::size_t room : {ample_memory, std::size_t{30'000}}) {
      SCOPED_TRACE(testing::Message()
                   << ranks << " ranks, " << threads << " threads, room " << room);
      const SearchOptions options{.depth = depth,
                                  .threads = threads,
                                  .spill_folder = testing::TempDir(),
                                  .max_candidate_bytes = room};
      for (const auto& [result, statistics, keys] : explore_on_ranks(ranks, space, options)) {
        EXPECT_EQ(result.level_sizes, expected.level_sizes);
        EXPECT_TRUE(result == expected);
        EXPECT_EQ(statistics.spilled, room != ample_memory);
      }
    }
  }
}

TEST(Explore, ClosesWithTheCountsOfAPlainSearch) {
  const ToySpace space = tangle(6000, {0, 4321});
  const SearchResult result = plain_search(space, std::nullopt);
  ASSERT_TRUE(result.closed);
  ASSERT_TRUE(result.findings.violations[1]);
  expect_the_same_by_any_means(space, std::nullopt);
}

TEST(Explore, StopsAtTheLeastViolationsOnceAllAreFound) {
  ToySpace space = tangle(1'000'000);
  const auto end_of = [&](std::vector<Choice> path) { return space.state_at(path); };
  space = tangle(1'000'000,
                 {end_of({1, 2, 3, 4, 5, 0}), end_of({3, 3, 3}), end_of({2, 5, 1, 0, 4, 4})});
  const SearchResult result = plain_search(space, std::nullopt);
  ASSERT_TRUE(result.findings.all_violated());
  ASSERT_EQ(result.levels, 5U);
  expect_the_same_by_any_means(space, std::nullopt);
}

TEST(Explore, JudgesTheLastLevelWithoutStoringIt) {
  const ToySpace space =
      tangle(1'000'000, {tangle(1'000'000).state_at(std::vector<Choice>{4, 0, 2}), 0});
  const SearchResult result = explore_toy(space, {.depth = 3}).result;
  EXPECT_EQ(result.levels, 3U);
  EXPECT_EQ(result.level_sizes, (std::vector<std::uint64_t>{1, 6, 36}));
  EXPECT_FALSE(result.closed);
  EXPECT_EQ(result.findings.transitions, 6U + 36 + 216);
  EXPECT_EQ(result.findings.violations[0]->path, (std::vector<Choice>{4, 0, 2}));
  EXPECT_EQ(result.findings.violations[0]->last, Purpose::judge);
  EXPECT_EQ(result.findings.scores[0].tests, 6U + 36 + 6);
  EXPECT_EQ(result.findings.scores[1].tests, 6U + 36 + 216);
  EXPECT_FALSE(explore_toy(space, {.depth = 2}).result.findings.violations[0]);
}

TEST(Explore, FourRanksEachHoldLessThanAThird) {
  const auto [result, statistics, keys] = explore_on_ranks(4, tangle(3000), {}).front();
  const std::uint64_t states = std::reduce(result.level_sizes.begin(), result.level_sizes.end());
  EXPECT_EQ(std::reduce(statistics.states_per_rank.begin(), statistics.states_per_rank.end()),
            states);
  EXPECT_LT(std::ranges::max(statistics.states_per_rank), states / 3);
  EXPECT_GT(statistics.bytes_exchanged, 0U);
}

template <class Trouble>
ToySpace troubled_at_level_two(Trouble trouble) {
  ToySpace space = tangle(1'000'000);
  const std::uint64_t bad = space.state_at(std::vector<Choice>{2, 2});
  space.steps = [=, steps = space.steps](std::uint64_t state) {
    if (state == bad) trouble();
    return steps(state);
  };
  return space;
}

TEST(Explore, AStateBeyondTheEngineEndsTheSearchOnEveryRank) {
  const ToySpace space = troubled_at_level_two([] { throw UnsupportedState("too many blocks"); });
  for (const auto& [result, statistics, keys] : explore_on_ranks(2, space, {.depth = 3})) {
    EXPECT_EQ(result.cut_short, "too many blocks");
    EXPECT_EQ(result.levels, 2U);
  }
}

TEST(Explore, AFaultInTheEngineReachesTheCaller) {
  const ToySpace space = troubled_at_level_two([] { throw std::logic_error("a bug"); });
  EXPECT_THROW(explore_toy(space, {.threads = 3}), std::logic_error);
}

TEST(Explore, AnInterruptEndsAnExpansionThatIsUnderWay) {
  std::atomic<bool> interrupt = false;
  Budget budget(ample_memory, {.interrupt = &interrupt});
  const ToySpace space = troubled_at_level_two([&] {
    interrupt = true;
    while (!budget.halted()) std::this_thread::yield();
  });
  std::set<std::thread::id> reporters;
  const SearchOptions options{.properties = 1, .threads = 2, .on_progress = [&](const Progress&) {
                                reporters.insert(std::this_thread::get_id());
                              }};
  const SearchResult result = explore(space, options, budget).result;
  EXPECT_EQ(result.cut_short, "interrupted");
  EXPECT_EQ(result.levels, 2U);
  EXPECT_EQ(reporters.size(), 1U);
}

TEST(Explore, ARankThatRunsOutOfTimeStopsTheOthers) {
  const auto outcomes = on_ranks(2, [](Cluster& cluster) {
    Budget budget(ample_memory,
                  {.max_time = cluster.rank() == 1 ? std::optional(Seconds(0)) : std::nullopt});
    return explore(tangle(1'000'000), {.properties = 1, .cluster = &cluster}, budget).result;
  });
  for (const SearchResult& result : outcomes)
    EXPECT_EQ(result.cut_short, "the time limit of 0 s is up");
}

TEST(Explore, ABudgetBelowWhatCannotSpillIsReported) {
  Budget budget(resident_memory() / 2);
  const SearchResult result = explore(tangle(100), {.properties = 1}, budget).result;
  EXPECT_NE(result.cut_short.find("memory limit"), std::string::npos);
  EXPECT_EQ(result.levels, 0U);
}

TEST(Explore, AFailureToSpillIsReported) {
  const SearchOptions options{.spill_folder = "/nonexistent", .max_candidate_bytes = 1000};
  const auto [result, statistics, keys] = explore_toy(tangle(3000), options);
  EXPECT_EQ(result.cut_short,
            "cannot create a spill file in /nonexistent: No such file or directory");
  EXPECT_FALSE(statistics.spilled);
}

TEST(Explore, AGraphThatIsTooLargeToDrawKeepsWhatWasFound) {
  const ToySpace space = tangle(1'000'000, {tangle(1'000'000).state_at(std::vector<Choice>{4}), 0});
  std::ostringstream graph;
  const SearchResult result = explore_toy(space, {.graph = &graph}).result;
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "--graph draws at most", result.cut_short);
  EXPECT_TRUE(result.findings.violations[0]);
  EXPECT_EQ(graph.str(), "");
}

}  // namespace
}  // namespace beegees::search
