#include <gtest/gtest.h>

#include "checker/check/time_estimate.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees {
namespace {

/// Interrupts a search of 30 views once it has started on `bound` of them, or more.
CheckResult interrupted_at(View bound, const Model& model, View& started) {
  std::atomic<bool> interrupt = false;
  const auto watch = [&](const search::Progress& progress) {
    started = static_cast<View>(progress.lower_bound.value_or(30));
    if (started >= bound) interrupt = true;
  };
  return search_alone(model, {.views = 30},
                      {.limits = {.interrupt = &interrupt}, .on_progress = watch});
}

TEST(Deepening, ASearchThatIsCutShortReportsTheLastBoundThatItSettled) {
  View started = 0;
  const CheckResult result = interrupted_at(6, make_model("beegees"), started);
  EXPECT_EQ(started, 6U);
  EXPECT_EQ(result.cut_short, "interrupted");
  EXPECT_LT(result.states_per_view.size(), 5U);
  for (const PropertyResult& found : result.results) {
    EXPECT_EQ(found.verdict, Verdict::incomplete);
    EXPECT_EQ(found.views, 5U);
  }
}

TEST(Deepening, ASearchThatIsCutShortKeepsWhatALowerBoundBroke) {
  const std::vector<std::string> mutations{"consecutive-commits-only"};
  View started = 0;
  const CheckResult result = interrupted_at(5, make_model("beegees", mutations), started);
  EXPECT_EQ(result.results.at(0).verdict, Verdict::incomplete);
  const PropertyResult& ahl = result.results.at(2);
  EXPECT_EQ(ahl.verdict, Verdict::violated);
  EXPECT_EQ(ahl.views, 4U);
  EXPECT_TRUE(ahl.is_shortest);
}

TEST(Deepening, ALowerBoundThatBreaksEveryPropertyEndsTheSearch) {
  const std::vector<std::string> properties{"safety"};
  const CheckResult result =
      search_alone(make_model("beegees-paper", {}, properties), {.views = 30});
  EXPECT_EQ(result.results.at(0).views, 5U);
  EXPECT_TRUE(result.results.at(0).is_shortest);
  // With 30 views to go, the fourth would have millions of states.
  EXPECT_LT(result.states, 200'000U);
}

TEST(Deepening, WarnsOnceOfASearchThatWillTakeDays) {
  std::vector<std::string> warnings;
  // The estimate needs some finished levels, which take longer on a busy machine.
  for (Seconds limit(1); warnings.empty() && limit < Seconds(60); limit *= 2) {
    search_alone(make_model("beegees"), {.views = 30, .gst = {GstPolicy::Kind::fixed, 9}},
                 {.limits = {.threads = 1, .max_time = limit},
                  .on_warning = [&](std::string_view text) { warnings.emplace_back(text); }});
  }
  ASSERT_EQ(warnings.size(), 1U);
  for (const char* part : {"days", "--views ", "--leaders round-robin", "--equivocations 1"})
    EXPECT_PRED_FORMAT2(testing::IsSubstring, part, warnings.front());
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "--replicas", warnings.front());
}

/// After a search of 3 views whose levels took 1, 6 and 3 s, one of 4 views starts at 100 s.
class Estimate : public testing::Test {
 protected:
  Estimate() {
    estimate_.start_search(3, 1);
    EXPECT_FALSE(estimate_.time_until(3, 0.5, Seconds(0)));
    spend(0, 0, 1);
    spend(1, 1, 7);
    spend(2, 7, 10);
    estimate_.finish_search();
    estimate_.start_search(4, 5);
  }

  void spend(std::size_t level, double from, double to) {
    estimate_.start_level(level, Seconds(from));
    estimate_.finish_level(Seconds(to));
  }
  double seconds_until(View bound, double fraction, double now) {
    return estimate_.time_until(bound, fraction, Seconds(now)).value_or(Seconds(-1)).count();
  }

  TimeEstimate estimate_;
};

TEST_F(Estimate, GoesByTheGrowthAtFirst) {
  estimate_.start_level(0, Seconds(100));
  EXPECT_DOUBLE_EQ(seconds_until(4, 0, 100), 50);
  EXPECT_DOUBLE_EQ(seconds_until(6, 0, 100), 50 + 1250);
  EXPECT_EQ(estimate_.deepest_within(Seconds(300), 9), 5U);
  EXPECT_EQ(estimate_.deepest_within(Seconds(300), 5), 4U);
}

TEST_F(Estimate, ThenGoesByThePaceOfTheSearch) {
  spend(0, 100, 100);
  spend(1, 100, 120);
  estimate_.start_level(2, Seconds(120));
  // A tenth and half of six tenths have taken 80 s.
  EXPECT_DOUBLE_EQ(seconds_until(4, 0.5, 180), 120);
}

TEST_F(Estimate, CountsNoWorkFromBeforeACheckpoint) {
  estimate_.start_level(3, Seconds(100));
  seconds_until(4, 0.5, 100);
  EXPECT_NEAR(seconds_until(4, 0.75, 130), 30, 1e-9);
}

}  // namespace
}  // namespace beegees
