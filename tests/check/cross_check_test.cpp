// What `check` makes of a search that has missed something. Here a false audit misleads it.

#include <gtest/gtest.h>

#include "checker/check/check.hpp"
#include "checker/model/world.hpp"
#include "tests/audit/slips.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::slips {
namespace {

CheckResult misled(const Model& model, const Bounds& bounds, CheckOptions options = {}) {
  options.audit = &audit_of(make_model(model.protocol_name), bounds);
  return check(model, bounds, options);
}

TEST(CrossCheck, ReportsAViolationThatTheSearchMissed) {
  const Model model = model_of(AllowsHigherReports{}, {"sequentiality", "safety"});
  ASSERT_EQ(misled(model, {}, {.plays_random_runs = false}).results[0].verdict, Verdict::holds);

  const CheckResult result = misled(model, {});
  ASSERT_EQ(result.results[0].verdict, Verdict::violated);
  EXPECT_FALSE(result.results[0].is_shortest);
  EXPECT_EQ(result.results[1].verdict, Verdict::incomplete);
}

TEST(CrossCheck, ShowsAStateThatTheSearchMissedOnAnyThreads) {
  const Model model = model_of(AllowsHigherReports{}, {"safety"});
  const CheckResult result = misled(model, {}, {.limits = {.threads = 1}});
  EXPECT_EQ(result.results[0].verdict, Verdict::incomplete);
  ASSERT_TRUE(result.cross_check.missed);
  EXPECT_LT(play(model, *result.cross_check.missed).ended_view(), 4U);

  const CheckResult again = misled(model, {}, {.limits = {.threads = 3}});
  ASSERT_TRUE(again.cross_check.missed);
  EXPECT_EQ(text_of(model, *again.cross_check.missed), text_of(model, *result.cross_check.missed));
}

TEST(CrossCheck, FindsAForkInThreeViews) {
  EXPECT_EQ(misled(model_of(TakesUnsignedQcs{}, {"safety"}), {}).results[0].verdict,
            Verdict::violated);
}

TEST(CrossCheck, LeavesACorrectSearchAlone) {
  const CheckResult result = check_with_shared_audit(make_model("beegees"), {});
  for (const PropertyResult& found : result.results) EXPECT_EQ(found.verdict, Verdict::holds);
  EXPECT_GT(result.cross_check.states, 500U);
  EXPECT_FALSE(result.cross_check.missed);
}

TEST(Withdrawal, OfAPremiseLeavesNothingThatHolds) {
  const Model model = make_model("beegees", Names{"shallow-validation"}, Names{"sequentiality"});
  const CheckResult result =
      check_with_shared_audit(model, {.views = 2}, {.plays_random_runs = false});
  EXPECT_GT(result.results[0].tests, 0U);
  EXPECT_EQ(result.results[0].verdict, Verdict::incomplete);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "invalid-blocks-ignored", result.cut_short);
}

TEST(Withdrawal, OfAPromiseOrShortcutWidensTheSearchItself) {
  const auto searched = [](const Model& model, View views) {
    const Audit found = brief_audit(model);
    return check(model, {.views = views}, {.audit = &found, .plays_random_runs = false})
        .results.at(0);
  };
  for (const auto& [model, views] :
       {std::pair(model_of(AllowsHigherReports{}, {"sequentiality"}), 3U),
        {model_of(CountsRepeatedVotes{}, {"chl"}), 2U},
        {model_of(PoolsVotes{}, {"ahl"}), 2U},
        {model_of(TakesUnsignedQcs{}, {"safety"}), 3U}}) {
    const PropertyResult found = searched(model, views);
    EXPECT_EQ(found.verdict, Verdict::violated) << found.property;
    EXPECT_TRUE(found.is_shortest) << found.property;
  }
  EXPECT_EQ(searched(model_of(AllowsHigherReports{}, {"safety"}), 3).verdict, Verdict::holds);
}

}  // namespace
}  // namespace beegees::slips
