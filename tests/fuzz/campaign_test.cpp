#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"
#include "checker/replay/recorder.hpp"
#include "traces/input_error.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace {

Model paper_safety() { return make_model("beegees-paper", {}, std::vector<std::string>{"safety"}); }

auto figures_of(const FuzzResult& result) {
  std::vector<std::tuple<Verdict, View, std::uint64_t>> verdicts;
  verdicts.reserve(result.results.size());
  for (const PropertyResult& found : result.results) {
    verdicts.emplace_back(found.verdict, found.views, found.tests);
  }
  return std::tuple(result.runs, result.events, result.states, result.milestones, result.tested,
                    verdicts);
}

std::uint64_t runs_that(std::string_view key, const FuzzResult& result) {
  return std::ranges::find(result.milestones, key, &Milestone::key)->runs;
}

TEST(Fuzz, NoWorldTakesSynchronyOnTopOfTheMostProperties) {
  Model model = make_model("jolteon");
  model.properties.assign(max_properties, model.properties.front());
  const FuzzResult result = fuzz(model, {}, {.runs = 8}, {.heals = true});
  EXPECT_EQ(result.results.back().property, "synchrony");
  EXPECT_THROW(World(model.with_synchrony(), {}), InputError);
}

TEST(Fuzz, ASeedGivesOneResultAtAnyThreadCount) {
  const Model model = paper_safety();
  const Bounds bounds{.views = 12, .leaders = {LeaderPolicy::Kind::rotating}};
  const FuzzResult alone = fuzz(model, bounds, {.shorten = false, .limits = {.threads = 1}});
  const FuzzResult together = fuzz(model, bounds, {.shorten = false, .limits = {.threads = 4}});
  EXPECT_GT(alone.runs, 1024U) << "too few generations for guidance to matter";
  EXPECT_TRUE(figures_of(alone) == figures_of(together));
  ASSERT_TRUE(alone.results[0].counterexample && together.results[0].counterexample);
  EXPECT_EQ(write_trace(trace_of(model, alone.results[0].counterexample.as<beegees::Run>())),
            write_trace(trace_of(model, together.results[0].counterexample.as<beegees::Run>())));
}

TEST(Fuzz, FindsThePapersForkInFewViews) {
  std::vector<View> views;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const PropertyResult found =
        fuzz(paper_safety(), {.views = default_fuzz_views}, {.seed = seed}).results[0];
    ASSERT_EQ(found.verdict, Verdict::violated) << "seed " << seed;
    EXPECT_EQ(play(paper_safety(), found.counterexample.as<beegees::Run>()).scores()[0].view,
              found.views);
    views.push_back(found.views);
  }
  std::ranges::sort(views);
  EXPECT_LE(views[views.size() / 2], 8U);
}

TEST(Fuzz, FindsThePapersForkUnderRoundRobin) {
  const Bounds bounds{.views = default_fuzz_views, .leaders = {LeaderPolicy::Kind::round_robin}};
  const PropertyResult found =
      fuzz(paper_safety(), bounds, {.runs = 100'000, .shorten = false}).results[0];
  ASSERT_EQ(found.verdict, Verdict::violated);
  for (View view = 1; view <= found.views; ++view) {
    EXPECT_EQ(found.counterexample.as<beegees::Run>().setup.config.leader_of(view), (view - 1) % 4);
  }
}

TEST(Fuzz, FindsThePapersForkWithoutFaults) {
  const PropertyResult found =
      fuzz(paper_safety(), {.byzantine = 0, .views = default_fuzz_views}, {.shorten = false})
          .results[0];
  ASSERT_EQ(found.verdict, Verdict::violated);
  EXPECT_EQ(found.counterexample.as<beegees::Run>().setup.honest().size(), 4U);
  EXPECT_GE(found.views, 14U);
}

// No replica is faulty, and two branches take turns to gain a QC that one replica alone hears of.
TEST(Fuzz, SteersToThePublishedForkOfFastHotStuff) {
  const Model model = make_model("fast-hotstuff", std::vector<std::string>{"commit-across-gaps"},
                                 std::vector<std::string>{"safety"});
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const FuzzOptions options{.seed = seed, .runs = 10'000, .shorten = false};
    EXPECT_EQ(fuzz(model, {.byzantine = 0, .views = 11}, options).results[0].verdict,
              Verdict::violated)
        << "seed " << seed;
  }
}

TEST(Fuzz, TheGapLemmaFailsForThePaperAndNotForTheRepair) {
  const auto verdict = [](std::string_view protocol) {
    const Model model = make_model(protocol, {}, std::vector<std::string>{"gap-extends-commit"});
    return fuzz(model, {.views = default_fuzz_views}, {.runs = 3000, .shorten = false})
        .results[0]
        .verdict;
  };
  EXPECT_EQ(verdict("beegees-paper"), Verdict::violated);
  EXPECT_EQ(verdict("beegees"), Verdict::not_found);
}

TEST(Fuzz, TheRepairedProtocolSurvivesAndIsPutToTheTest) {
  const std::vector<std::pair<Bounds, std::uint64_t>> campaigns{
      {{.views = 24}, 10'000},
      {{.byzantine = 0, .crashed = 1, .views = 24}, 2000},
      {{.replicas = 7, .byzantine = 1, .crashed = 1, .views = 24}, 2000},
      {{.replicas = 31, .byzantine = 10, .views = 36}, 600}};
  for (const auto& [bounds, runs] : campaigns) {
    SCOPED_TRACE(runs);
    const FuzzResult result = fuzz(make_model("beegees"), bounds, {.runs = runs});
    EXPECT_EQ(result.runs, runs);
    for (const PropertyResult& found : result.results) EXPECT_EQ(found.verdict, Verdict::not_found);
    for (const std::uint64_t tested : result.tested) EXPECT_GT(tested, runs / 5);
    EXPECT_GT(runs_that("committed", result), runs / 2);
    EXPECT_GT(runs_that("forked", result), runs / 5);
    EXPECT_GT(runs_that("materialized", result), runs / 5);
  }
}

TEST(Fuzz, CountsOnlyWhatHappened) {
  const Model model = make_model("beegees", std::vector<std::string>{"no-materialization"},
                                 std::vector<std::string>{"safety"});
  EXPECT_EQ(runs_that("materialized", fuzz(model, {.views = 8}, {.runs = 500})), 0U);
  EXPECT_EQ(runs_that("committed", fuzz(model, {.views = 2}, {.runs = 500})), 0U);
  const Bounds calm{.byzantine = 0, .views = 8, .gst = {GstPolicy::Kind::fixed, 1}};
  const FuzzResult result = fuzz(model, calm, {.runs = 500});
  EXPECT_EQ(runs_that("committed", result), 500U);
  EXPECT_EQ(runs_that("forked", result) + runs_that("materialized", result), 0U);
  EXPECT_EQ(result.tested, std::vector<std::uint64_t>{500});
}

TEST(Fuzz, GuidanceReachesMoreStates) {
  const Model model = make_model("beegees");
  const Bounds bounds{.views = 12};
  EXPECT_GT(fuzz(model, bounds, {.runs = 5000}).states,
            fuzz(model, bounds, {.runs = 5000, .guided = false}).states);
}

TEST(Fuzz, AFullCorpusTakesNoMoreStatesAndTheRunsGoOn) {
  const FuzzResult result = fuzz(make_model("beegees"), {.views = 12},
                                 {.runs = 1200, .limits = {.max_memory = 64 << 10}});
  EXPECT_EQ(result.runs, 1200U);
  EXPECT_GT(result.states, 0U);
  EXPECT_LT(result.states, 64U);
}

TEST(Fuzz, APropertyThatIsNeverTestedIsVacuous) {
  const Bounds bounds{.views = 8, .gst = {GstPolicy::Kind::never}};
  const auto findings = fuzz(make_model("beegees"), bounds, {.runs = 200}).results;
  EXPECT_EQ(findings[0].verdict, Verdict::not_found);
  EXPECT_EQ(findings[1].verdict, Verdict::vacuous);
  EXPECT_EQ(findings[2].verdict, Verdict::vacuous);
}

struct SomeoneCommits {
  static constexpr auto name = "someone-commits";
  static constexpr auto summary = "Some run commits a block";
  static constexpr auto observes = Observes::outcomes;
  static constexpr auto kind = PropertyKind::witness;

  static void on(const Committed& /*commit*/, Judge& judge) { judge.reach(); }
};

TEST(Fuzz, AWitnessHoldsOnceItIsReachedAndIsNeverCalledViolated) {
  Model model = make_model("beegees");
  model.properties = {&property_of<SomeoneCommits>};
  const FuzzResult reached = fuzz(model, {.views = 4});
  EXPECT_EQ(reached.results[0].verdict, Verdict::holds);
  EXPECT_LT(reached.runs, 1000U);
  EXPECT_EQ(fuzz(model, {.views = 2}, {.runs = 200}).results[0].verdict, Verdict::vacuous);
}

TEST(Fuzz, ShardsSplitTheRunsAndPlayDifferentOnes) {
  std::vector<std::uint64_t> runs;
  std::set<std::uint64_t> events;
  for (std::uint32_t index = 1; index <= 3; ++index) {
    const FuzzOptions options{.runs = 902, .shard = {index, 3}};
    const FuzzResult result = fuzz(make_model("beegees"), {.views = 8}, options);
    EXPECT_TRUE(figures_of(result) ==
                figures_of(fuzz(make_model("beegees"), {.views = 8}, options)));
    runs.push_back(result.runs);
    events.insert(result.events);
  }
  EXPECT_EQ(runs, (std::vector<std::uint64_t>{301, 301, 300}));
  EXPECT_EQ(events.size(), 3U);
}

TEST(Fuzz, AnInterruptLeavesTheVerdictsIncomplete) {
  std::atomic<bool> interrupt = false;
  const FuzzResult result = fuzz(make_model("beegees"), {.views = 8},
                                 {.runs = std::nullopt,
                                  .limits = {.interrupt = &interrupt},
                                  .on_progress = [&](const FuzzResult&) { interrupt = true; }});
  EXPECT_EQ(result.cut_short, "interrupted");
  EXPECT_GT(result.runs, 0U);
  EXPECT_EQ(result.results[0].verdict, Verdict::incomplete);
}

TEST(Fuzz, ACampaignThatTimeEndsEqualsOneOfAsManyRuns) {
  const Model model = make_model("beegees");
  FuzzResult timed;
  // A busy machine may start no run in the time.
  for (Seconds limit(0.1); timed.runs == 0 && limit < Seconds(60); limit *= 2)
    timed = fuzz(model, {.views = 8}, {.runs = std::nullopt, .limits = {.max_time = limit}});
  ASSERT_GT(timed.runs, 0U);
  EXPECT_EQ(timed.cut_short, "");
  EXPECT_TRUE(figures_of(timed) == figures_of(fuzz(model, {.views = 8}, {.runs = timed.runs})));
}

struct CommitsForever : SomeoneCommits {
  static constexpr auto kind = PropertyKind::recurrence;
};

TEST(Fuzz, RefusesWhatItCannotCover) {
  Model model = make_model("beegees");
  EXPECT_THROW(fuzz(model, {.views = std::nullopt}), InputError);
  EXPECT_THROW(fuzz(model, {.views = max_fuzz_views + 1}), InputError);
  EXPECT_THROW(fuzz(model, {}, {.runs = 0}), InputError);
  EXPECT_THROW(fuzz(model, {}, {.shard = {0, 2}}), InputError);
  EXPECT_THROW(fuzz(model, {}, {.shard = {3, 2}}), InputError);
  EXPECT_THROW(fuzz(model, {}, {.runs = 3, .shard = {1, 4}}), InputError);
  model.properties = {&property_of<CommitsForever>};
  EXPECT_THROW(fuzz(model, {}), InputError);
}

}  // namespace
}  // namespace beegees
