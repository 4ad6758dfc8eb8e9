#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "checker/model/world.hpp"
#include "tests/audit/slips.hpp"
#include "tests/support/search_alone.hpp"
#include "tests/support/shell.hpp"

namespace beegees::slips {
namespace {

CheckResult looking_beyond(const Model& model, const Bounds& bounds, CheckOptions options) {
  const Audit found = brief_audit(model, bounds);
  const std::vector<PropertyAudit> of_properties = property_audits_of(model);
  if (options.audit == nullptr) options.audit = &found;
  options.property_audits = at_hand(of_properties);
  options.plays_random_runs = false;
  return check(model, bounds, options);
}

TEST(BeyondBounds, TwoPhasesWithoutALockForkOnAnyThreads) {
  const Model model = model_of(qc_chain::Replica{}, {"safety"});
  std::vector<std::string> traces;
  for (const std::size_t threads : {1U, 3U}) {
    const PropertyResult safety =
        looking_beyond(model, {.views = 3},
                       {.limits = {.threads = threads}, .long_runs = usual_long_runs({})})
            .results.at(0);
    EXPECT_EQ(safety.verdict, Verdict::holds);
    ASSERT_TRUE(safety.beyond_bounds);
    EXPECT_GT(safety.beyond_bounds->views, 4U);
    const auto& run = safety.beyond_bounds->counterexample.as<beegees::Run>();
    EXPECT_TRUE(play(model, run).scores()[0].violated);
    traces.push_back(text_of(model, run));
  }
  EXPECT_EQ(traces[0], traces[1]);
}

TEST(BeyondBounds, ARunThatShrinksToWithinThemOverturnsTheVerdict) {
  const Model model = model_of(AllowsHigherReports{}, {"sequentiality"});
  const Audit& of_sound_rules = audit_of(make_model("beegees"));
  const PropertyResult found =
      looking_beyond(model, {}, {.audit = &of_sound_rules, .long_runs = 2'000}).results.at(0);
  EXPECT_EQ(found.verdict, Verdict::violated);
  EXPECT_FALSE(found.beyond_bounds);
}

TEST(BeyondBounds, SynchronyIsJudgedOnlyWhereItIsOwedAndNeeded) {
  const auto is_violated = [](const Names& properties, const Bounds& bounds) {
    const CheckResult result =
        looking_beyond(make_model("beegees", {}, properties), bounds,
                       {.audit = &audit_of(make_model("beegees")),
                        .long_runs = 500,
                        .timing = {.delay = std::chrono::seconds(1), .view_timer = 2}});
    EXPECT_GT(result.long_runs.timed.runs, 0U);
    return result.results.back().property == "synchrony" && result.results.back().beyond_bounds;
  };
  EXPECT_TRUE(is_violated({"ahl"}, {.views = 1}));
  EXPECT_FALSE(is_violated({"safety"}, {.views = 1}));
  EXPECT_FALSE(is_violated({"safety", "ahl"}, {.byzantine = 0, .crashed = 2, .views = 1}));
}

TEST(BeyondBounds, AViolationIsToldAndSavedAndFailsOnlyAStrictCheck) {
  const Shell shell;
  const std::string line =
      "check --protocol jolteon --mutate commit-across-gaps --property safety --views 3 --junit "
      "j.xml";
  const auto [status, out, err] = shell.beegees(line);
  EXPECT_EQ(status, 0) << err;
  for (const char* part :
       {"Counterexample to safety, beyond the bounds", "only with --strict",
        "; beyond the bounds, violated in view ", "leaves some runs to the fuzzer"})
    EXPECT_PRED_FORMAT2(testing::IsSubstring, part, out);
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "synchronizer", out);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, R"(failures="0")", read_file(shell.path("j.xml")));

  const Shell::Result strict = shell.beegees(line + " --strict --json");
  EXPECT_EQ(strict.status, 1);
  const auto safety = nlohmann::json::parse(strict.out).at("properties").at(0);
  EXPECT_EQ(safety.at("verdict"), "holds");
  EXPECT_GE(safety.at("beyond_bounds").at("views"), 5);
  const std::string trace = safety.at("beyond_bounds").at("trace");
  EXPECT_EQ(shell.beegees("replay --expect-violation safety " + trace).status, 0);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, R"(failures="1")", read_file(shell.path("j.xml")));
}

TEST(BeyondBounds, LivenessSaysWhenItNeedsASynchronizer) {
  const Shell shell;
  for (const auto& [flags, needs_one] : {std::pair{"", true},
                                         {"--protocol hotstuff --gst 1", true},
                                         {"--protocol jolteon", false},
                                         {"--property safety", false},
                                         {"--gst never", false}}) {
    const std::string out = shell.beegees(std::string("fuzz --views 12 --runs 100 ") + flags).out;
    EXPECT_EQ(out.find("Liveness needs a view synchronizer") != std::string::npos, needs_one)
        << out;
  }
}

}  // namespace
}  // namespace beegees::slips
