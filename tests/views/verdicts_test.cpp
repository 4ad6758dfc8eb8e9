#include "tests/views/cases.hpp"

namespace beegees::views_test {
namespace {

using Counts = std::vector<std::uint64_t>;
using Leaders = LeaderPolicy::Kind;

constexpr GstPolicy never{GstPolicy::Kind::never};
constexpr GstPolicy from_the_start{GstPolicy::Kind::fixed, 1};

void expect_all_hold(const CheckResult& result) {
  for (const PropertyResult& finding : result.results) {
    EXPECT_EQ(finding.verdict, Verdict::holds) << finding.property;
  }
}

/// The view in which `property` breaks, or 0.
View breaks_in(const std::string& protocol, const std::string& property, const Bounds& bounds,
               const Reductions& reductions = {}, const Names& mutations = {}) {
  const Model model = make_model(protocol, mutations, Names{property});
  const PropertyResult finding =
      search_alone(model, bounds, {.reductions = reductions}).results.front();
  EXPECT_NE(finding.verdict, Verdict::incomplete);
  return finding.verdict == Verdict::violated ? finding.views : 0;
}

TEST(Verdicts, BeeGeesHoldsForFourViews) {
  const CheckResult result = search_alone(make_model("beegees"), {});
  expect_all_hold(result);
  EXPECT_EQ(result.states_per_view, (Counts{9, 132, 67}));
}

TEST(Verdicts, BeeGeesHoldsForFourViewsWithARestart) {
  expect_all_hold(check_with_shared_audit(make_model("beegees"), {.restarts = 1}));
}

// The first path to a state never holds an unseen block that was of no use.
TEST(Verdicts, LeavingOutUnseenBlocksSavesStepsAndLosesNoState) {
  const std::vector<Case> cases{
      {"every schedule", "beegees", {}, {}},
      {"honest leaders", "beegees", {}, {.views = 5, .leaders = {Leaders::list, {0, 3, 1}}}},
      {"a crash", "beegees", {}, {.byzantine = 0, .crashed = 1, .views = 5}},
      {"violated", "beegees-paper", {}, {}, {"unique-qc", "safety"}},
      {"chains", "beegees", {}, {.equivocations = 1}, {"no-tail-fork"}}};
  for (const Case& one : cases) {
    SCOPED_TRACE(one.name);
    const Model model = one.model();
    const auto search = [&](bool unseen_blocks) {
      return search_alone(
          model, one.bounds,
          {.reductions = {.unseen_blocks = unseen_blocks, .uncertified_blocks = false}});
    };
    const CheckResult reduced = search(true);
    const CheckResult plain = search(false);
    EXPECT_EQ(reduced.states_per_view, plain.states_per_view);
    EXPECT_LT(reduced.transitions, plain.transitions);
    for (std::size_t i = 0; i < plain.results.size(); ++i) {
      EXPECT_EQ(reduced.results[i].verdict, plain.results[i].verdict);
      EXPECT_EQ(reduced.results[i].views, plain.results[i].views);
    }
  }
}

TEST(Verdicts, TheLemmasHoldForBeeGees) {
  expect_all_hold(search_alone(make_model("beegees", {}, Names{"unique-qc"}), {}));
  const Names lemmas{"valid-extends-commit", "certified-extends-commit", "valid-extends-honest",
                     "single-proposal"};
  const Bounds bounds{.byzantine = 0, .leaders = {Leaders::round_robin}};
  expect_all_hold(search_alone(make_model("beegees", {}, lemmas), bounds));
  const Bounds byzantine_leads{.views = 3, .leaders = {Leaders::list, {3}}, .gst = never};
  expect_all_hold(
      search_alone(make_model("beegees", {}, Names{"equivocation-proof"}), byzantine_leads));
}

TEST(Verdicts, AfterGstTheRoundRobinGraphCloses) {
  const Bounds bounds{
      .views = std::nullopt, .leaders = {Leaders::round_robin}, .gst = from_the_start};
  const CheckResult result = search_alone(make_model("beegees"), bounds);
  expect_all_hold(result);
  EXPECT_TRUE(result.closed);
  EXPECT_EQ(result.states, 118U);
}

TEST(Verdicts, ThePapersRulesForkWithoutFaultsInViewFourteen) {
  const Bounds bounds{.byzantine = 0, .views = 20, .gst = never};
  EXPECT_EQ(breaks_in("beegees-paper", "safety", bounds), 14U);
}

TEST(Verdicts, TheRepairMendsWhatThePaperBreaks) {
  const Bounds after_gst{.views = 5, .leaders = {Leaders::rotating}, .gst = from_the_start};
  EXPECT_EQ(breaks_in("beegees-paper", "ahl", after_gst), 5U);
  EXPECT_EQ(breaks_in("beegees", "ahl", after_gst), 0U);
  EXPECT_EQ(breaks_in("beegees-paper", "unique-qc", {}), 3U);
}

TEST(Verdicts, TwoByzantineReplicasOfFourFork) {
  EXPECT_EQ(breaks_in("beegees", "safety", {.byzantine = 2}), 3U);
}

TEST(Verdicts, NoReductionChangesTheShortestViolation) {
  const Bounds byzantine_leads{.views = 3, .leaders = {Leaders::list, {3}}, .gst = never};
  const Bounds one_gap{.views = 4,
                       .leaders = {Leaders::list, {0, 3, 1, 2}},
                       .gst = from_the_start,
                       .equivocations = 1};
  for (const ReductionInfo& reduction : all_reductions) {
    SCOPED_TRACE(reduction.name);
    Reductions fewer;
    fewer.*reduction.flag = false;
    EXPECT_EQ(breaks_in("beegees", "ahl", one_gap, fewer, {"consecutive-commits-only"}), 4U);
    if (!fewer.block_summaries) continue;  // too slow for what follows
    EXPECT_EQ(breaks_in("beegees", "ahl", one_gap, fewer), 0U);
    EXPECT_EQ(breaks_in("beegees-paper", "unique-qc", byzantine_leads, fewer), 3U);
    EXPECT_EQ(breaks_in("beegees", "unique-qc", byzantine_leads, fewer), 0U);
  }
}

TEST(Verdicts, StateCountsWithAndWithoutSymmetry) {
  const Model model = make_model("beegees");
  const auto counts = [&](const Reductions& reductions, View views) {
    return search_alone(model, {.views = views}, {.reductions = reductions}).states_per_view;
  };
  EXPECT_EQ(counts({}, 3), (Counts{8, 13}));
  EXPECT_EQ(counts({.offered_blocks = false}, 3), (Counts{10, 128}));
  EXPECT_EQ(counts({.uncertified_blocks = false}, 3), (Counts{12, 262}));
  EXPECT_EQ(counts({.symmetry = false, .offered_blocks = false}, 3), (Counts{20, 379}));
  EXPECT_EQ(counts(Reductions::none(), 2), (Counts{63}));
}

}  // namespace
}  // namespace beegees::views_test
