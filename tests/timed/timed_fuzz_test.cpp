#include "checker/timed/timed_fuzz.hpp"

#include <gtest/gtest.h>

#include "checker/model/catalog.hpp"
#include "checker/replay/recorder.hpp"
#include "traces/input_error.hpp"
#include "traces/trace_format.hpp"

namespace beegees::timed {
namespace {

constexpr std::string_view synchrony_name = "synchrony";

const Bounds twelve_views{.views = 12};

Timing slowest_network(Timing timing = {}) {
  timing.delay = timing.max_delay;
  return timing;
}

FuzzResult fuzz_for_ahl(const Timing& timing, std::uint64_t runs,
                        const Bounds& bounds = twelve_views) {
  const std::vector<std::string> ahl{"ahl"};
  return timed_fuzz(make_model("beegees", {}, ahl), bounds, slowest_network(timing),
                    {.runs = runs});
}

void expect_timing_failure(const FuzzResult& result, std::string_view property,
                           std::string_view guarantee) {
  EXPECT_EQ(result.results.back().verdict, Verdict::violated);
  const auto failure = std::ranges::find(result.results, property, &PropertyResult::property);
  ASSERT_TRUE(failure->is_timing_failure);
  EXPECT_NE(failure->explanation.find(guarantee), std::string::npos) << failure->explanation;
  const Model model = make_model("beegees").with_synchrony();
  const Trace replayed =
      replay(json::Document(
                 "trace", write_trace(trace_of(model, failure->counterexample.as<beegees::Run>()))))
          .trace;
  EXPECT_EQ(replayed.first_violation()->property, synchrony_name);
  EXPECT_NE(replayed.first_violation()->explanation.find(guarantee), std::string::npos);
}

TEST(TimedFuzz, TheDefaultTimersDeliverWhatTheUntimedModelAssumes) {
  for (const char* protocol : {"beegees", "hotstuff", "jolteon", "fast-hotstuff", "casper-ffg"}) {
    for (const Bounds& bounds : {twelve_views, Bounds{.replicas = 7, .crashed = 1, .views = 12}}) {
      const auto result =
          timed_fuzz(make_model(protocol), bounds, slowest_network(), {.runs = 1000});
      EXPECT_EQ(result.results.back().property, synchrony_name);
      for (const PropertyResult& finding : result.results) {
        EXPECT_EQ(finding.verdict, Verdict::not_found) << protocol << ' ' << finding.property;
      }
    }
  }
}

TEST(TimedFuzz, ThePapersLeaderTimerLosesAhl) {
  expect_timing_failure(fuzz_for_ahl({.leader_timer = 1}, 200'000), "ahl",
                        "hears every honest replica");
}

TEST(TimedFuzz, AnOvertakingProposalLosesAhl) {
  const Bounds bounds{.views = 6,
                      .leaders = {LeaderPolicy::Kind::list, {0, 3, 3, 1, 2}},
                      .gst = {GstPolicy::Kind::fixed, 1}};
  expect_timing_failure(fuzz_for_ahl({.ancestors_first = false}, 500'000, bounds), "ahl",
                        "overtakes");
}

TEST(TimedFuzz, NeitherDefaultTimerHasSlack) {
  expect_timing_failure(fuzz_for_ahl({.leader_timer = 1.95}, 10'000), synchrony_name,
                        "hears every honest replica");
  expect_timing_failure(fuzz_for_ahl({.view_timer = 4.95}, 20'000), synchrony_name,
                        "reaches every honest replica");
}

TEST(TimedFuzz, ReplicasThatCannotGetInStepAreABreach) {
  const auto result = timed_fuzz(make_model("beegees"), {.byzantine = 0, .crashed = 2, .views = 12},
                                 slowest_network(), {.runs = 256});
  EXPECT_GT(result.milestones.back().runs, 0U);
  EXPECT_EQ(result.results[0].verdict, Verdict::not_found) << "crashes do not break safety";
}

TEST(TimedFuzz, AProtocolsOwnBugGivesAnOrdinaryCounterexample) {
  const std::vector<std::string> sequentiality{"sequentiality"};
  const Model model = make_model("jolteon", {}, sequentiality);
  const auto result = timed_fuzz(model, twelve_views, slowest_network(), {.runs = 256});
  ASSERT_TRUE(result.results[0].counterexample);
  EXPECT_TRUE(
      play(model, result.results[0].counterexample.as<beegees::Run>()).scores()[0].violated);
  EXPECT_TRUE(std::ranges::none_of(result.results, &PropertyResult::is_timing_failure));
}

TEST(TimedFuzz, WithoutGstNothingIsOwed) {
  const Bounds bounds{.views = 12, .gst = {GstPolicy::Kind::never}};
  const auto result = timed_fuzz(make_model("beegees"), bounds, slowest_network(), {.runs = 256});
  EXPECT_EQ(result.results.front().verdict, Verdict::not_found);
  EXPECT_EQ(result.results.back().verdict, Verdict::vacuous);
}

TEST(TimedFuzz, ThreadsAndShardsDoNotChangeTheRuns) {
  const auto events = [](const FuzzOptions& options) {
    return timed_fuzz(make_model("beegees"), twelve_views, slowest_network(), options).events;
  };
  const std::uint64_t whole = events({.runs = 300, .limits = {.threads = 1}});
  EXPECT_EQ(events({.runs = 300, .limits = {.threads = 2}}), whole);
  EXPECT_EQ(events({.runs = 300, .shard = {1, 2}}) + events({.runs = 300, .shard = {2, 2}}), whole);
  EXPECT_NE(events({.seed = 2, .runs = 300}), whole);
}

TEST(TimedFuzz, RefusesTimingThatMakesNoSense) {
  const Model model = make_model("beegees");
  EXPECT_THROW(timed_fuzz(model, twelve_views, {.delay = std::chrono::seconds(2)}), InputError);
  EXPECT_THROW(timed_fuzz(model, twelve_views, {.delay = Time::zero()}), InputError);
  EXPECT_THROW(timed_fuzz(model, twelve_views, {.view_timer = 0}), InputError);
}

}  // namespace
}  // namespace beegees::timed
