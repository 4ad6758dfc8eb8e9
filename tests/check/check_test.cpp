#include "checker/check/check.hpp"

#include <gtest/gtest.h>

#include "checker/check/job.hpp"
#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"
#include "tests/search/toy_space.hpp"
#include "tests/support/search_alone.hpp"
#include "traces/input_error.hpp"

namespace beegees {
namespace {

Model model_with(std::string_view protocol, const std::vector<std::string>& properties) {
  return make_model(protocol, {}, properties);
}

Bounds calm_views(View views) {
  return {.byzantine = 0,
          .views = views,
          .leaders = {LeaderPolicy::Kind::round_robin},
          .gst = {GstPolicy::Kind::fixed, 1}};
}

struct SomethingCommits {
  static constexpr auto name = "something-commits";
  static constexpr auto summary = "";
  static constexpr auto kind = PropertyKind::witness;
  static constexpr auto observes = Observes::outcomes;
  static void on(const Committed& /*commit*/, Judge& judge) { judge.reach(); }
};

class EitherEngine : public testing::TestWithParam<Engine> {
 protected:
  static PropertyResult finding(const Model& model, const Bounds& bounds) {
    return check_with_shared_audit(model, bounds, {.engine = GetParam(), .limits = {.threads = 2}})
        .results.at(0);
  }
};

TEST_P(EitherEngine, APropertyThatIsNeverTestedIsVacuous) {
  const Model model = model_with("beegees", {"ahl"});
  EXPECT_EQ(finding(model, calm_views(2)).verdict, Verdict::vacuous);
  const PropertyResult tested = finding(model, calm_views(3));
  EXPECT_EQ(tested.verdict, Verdict::holds);
  EXPECT_EQ(tested.views, 3U);
}

TEST_P(EitherEngine, AWitnessHoldsOnceSomeRunReachesIt) {
  Model model = make_model("beegees");
  model.properties = {&property_of<SomethingCommits>};
  EXPECT_EQ(finding(model, calm_views(3)).verdict, Verdict::holds);
  const PropertyResult unreached = finding(model, calm_views(2));
  EXPECT_EQ(unreached.verdict, Verdict::violated);
  EXPECT_FALSE(unreached.counterexample);
}

TEST_P(EitherEngine, ASearchThatIsCutShortNeverSaysHolds) {
  Model model = make_model("beegees");
  model.properties.push_back(&property_of<SomethingCommits>);
  const std::atomic<bool> interrupt = true;
  const CheckResult result =
      check(model, {}, {.engine = GetParam(), .limits = {.interrupt = &interrupt}});
  EXPECT_EQ(result.cut_short, "interrupted");
  ASSERT_EQ(result.results.size(), 4U);
  for (const PropertyResult& found : result.results) {
    EXPECT_EQ(found.verdict, Verdict::incomplete);
    EXPECT_EQ(found.views, 0U);
  }
}

TEST_P(EitherEngine, ACounterexampleIsShortestInViews) {
  const std::vector<std::string> mutations{"vote-twice"};
  const std::vector<std::string> properties{"unique-qc"};
  const Model model = make_model("hotstuff", mutations, properties);
  Bounds bounds{
      .views = 7, .leaders = {LeaderPolicy::Kind::list, {3}}, .gst = {GstPolicy::Kind::never}};
  const PropertyResult found = finding(model, bounds);
  ASSERT_EQ(found.verdict, Verdict::violated);
  EXPECT_EQ(found.views, 2U);
  EXPECT_TRUE(play(model, found.counterexample.as<beegees::Run>()).scores()[0].violated);
}

INSTANTIATE_TEST_SUITE_P(Check, EitherEngine, testing::Values(Engine::views, Engine::messages),
                         [](const auto& engine) {
                           return engine.param == Engine::views ? "views" : "messages";
                         });

TEST(Check, ARunThatDoesNotReplayIsNoCounterexample) {
  PropertyResult finding;
  EXPECT_FALSE(
      add_counterexample(finding, make_model("beegees"), 0, search::tangle(10), {.path = {0}}));
  EXPECT_FALSE(finding.counterexample);
}

const Bounds one_crash{.byzantine = 0,
                       .crashed = 1,
                       .views = std::nullopt,
                       .leaders = {LeaderPolicy::Kind::round_robin},
                       .gst = {GstPolicy::Kind::fixed, 1}};

TEST(Progress, OneCrashKeepsHotStuffFromEverCommitting) {
  const Model model = model_with("hotstuff", {"progress"});
  const PropertyResult finding = check_with_shared_audit(model, one_crash).results.at(0);
  ASSERT_EQ(finding.verdict, Verdict::violated);
  ASSERT_TRUE(finding.counterexample.as<beegees::Run>().loop_start);
  EXPECT_EQ(play(model, finding.counterexample.as<beegees::Run>()).scores()[0].tests, 0U);
}

TEST(Progress, BeeGeesCommitsForEverDespiteOneCrash) {
  const CheckResult result =
      check_with_shared_audit(model_with("beegees", {"progress"}), one_crash);
  EXPECT_TRUE(result.closed);
  EXPECT_EQ(result.results.at(0).verdict, Verdict::holds);
}

TEST(Progress, DoesNotHoldJustBecauseTheBoundComesBeforeTheCycle) {
  Bounds bounds = one_crash;
  bounds.views = 6;
  const CheckResult result =
      check_with_shared_audit(model_with("hotstuff", {"progress", "safety"}), bounds);
  EXPECT_EQ(result.results.at(0).verdict, Verdict::incomplete);
  EXPECT_NE(result.results.at(1).verdict, Verdict::incomplete);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "--views unbounded", result.cut_short);
}

TEST(Progress, IsRefusedByTheEngineThatSeesNoCycles) {
  EXPECT_THROW(check_with_shared_audit(model_with("beegees", {"progress"}), one_crash,
                                       {.engine = Engine::messages}),
               InputError);
}

}  // namespace
}  // namespace beegees
