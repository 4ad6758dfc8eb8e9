#include <gtest/gtest.h>

#include <map>
#include <sstream>

#include "tests/search/thread_cluster.hpp"

namespace beegees::search {
namespace {

using Step = ToySpace::Step;

Step before_gst(std::uint64_t to) { return {.to = to}; }
Step faulty_view(std::uint64_t to) { return {.to = to, .after_gst = true}; }
Step idle_view(std::uint64_t to) { return {.to = to, .after_gst = true, .guaranteed = true}; }
Step busy_view(std::uint64_t to) {
  return {.to = to, .reaches = 1, .after_gst = true, .guaranteed = true};
}

ToySpace graph_of(std::map<std::uint64_t, std::vector<Step>> steps) {
  ToySpace space;
  space.steps = [steps = std::move(steps)](std::uint64_t state) { return steps.at(state); };
  return space;
}

std::optional<Violation> lasso_in(const ToySpace& space, std::optional<std::size_t> depth = {}) {
  const SearchOptions options{.recurrences = 1, .depth = depth};
  const SearchResult result = explore_toy(space, options).result;
  for (const Exploration& shared : explore_on_ranks(3, space, options))
    EXPECT_TRUE(shared.result == result);
  return result.findings.violations[0];
}

TEST(Lasso, IsACycleAfterGstWithAGuaranteedViewAndNoProgress) {
  const ToySpace space = graph_of({{0, {before_gst(1)}},
                                   {1, {before_gst(1), busy_view(2)}},
                                   {2, {busy_view(2), idle_view(3)}},
                                   {3, {busy_view(2), faulty_view(2)}}});
  const auto lasso = lasso_in(space);
  ASSERT_TRUE(lasso);
  EXPECT_EQ(lasso->path, (std::vector<Choice>{0, 1, 1, 1}));
  EXPECT_EQ(lasso->loop_start, 2U);
  EXPECT_TRUE(lasso_in(space, 4)) << "the last view can close a cycle";
  EXPECT_FALSE(lasso_in(space, 3));
}

TEST(Lasso, FaultyLeadersForEverAreNone) {
  EXPECT_FALSE(lasso_in(graph_of({{0, {idle_view(1)}},
                                  {1, {faulty_view(1), idle_view(2)}},
                                  {2, {faulty_view(2), busy_view(1)}}})));
}

TEST(Lasso, FollowsKeysWhereChoicesAreNumberedDifferently) {
  // 12 has the key of 2, with its steps in the other order. The cycle passes through 12.
  ToySpace space = graph_of({{0, {before_gst(1), before_gst(2)}},
                             {1, {idle_view(12)}},
                             {2, {faulty_view(1), busy_view(2)}},
                             {12, {busy_view(2), faulty_view(1)}}});
  space.class_of = [](std::uint64_t state) { return state % 10; };
  const auto lasso = lasso_in(space);
  ASSERT_TRUE(lasso);
  EXPECT_EQ(lasso->path, (std::vector<Choice>{0, 0, 1}));
}

TEST(StateGraph, DrawsEachDistinctStepOnce) {
  std::ostringstream dot;
  explore_toy(
      graph_of({{0, {before_gst(1), before_gst(1), idle_view(2)}}, {1, {faulty_view(2)}}, {2, {}}}),
      {.graph = &dot});
  EXPECT_EQ(dot.str(),
            "digraph G {\n"
            "0 [label=\"start\"];\n1 [label=\"1.0\"];\n2 [label=\"1.1\"];\n"
            "0->1 [style=dashed];\n0->2 [style=bold];\n1->2 [style=solid];\n"
            "}\n");
}

}  // namespace
}  // namespace beegees::search
