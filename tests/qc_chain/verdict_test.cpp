// What the searches find in the four protocols, unaided.

#include <gtest/gtest.h>

#include "checker/check/check.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::qc_chain {
namespace {

using Names = std::vector<std::string>;

const Names family{"hotstuff", "jolteon", "fast-hotstuff", "casper-ffg"};

TEST(QcChainVerdicts, SafetyAndChlHoldButNotSequentialityOrAhl) {
  for (const std::string& protocol : family) {
    SCOPED_TRACE(protocol);
    for (const PropertyResult& finding : check_with_shared_audit(make_model(protocol), {}).results)
      EXPECT_EQ(finding.verdict, Verdict::holds) << finding.property;

    const Model model = make_model(protocol, {}, Names{"sequentiality", "ahl"});
    const View views = model.protocol->traits().phases + 2;
    const Bounds after_gst{.views = views, .gst = {GstPolicy::Kind::fixed, 1}, .equivocations = 1};
    const std::vector<PropertyResult> findings = search_alone(model, after_gst).results;
    EXPECT_EQ(findings[0].verdict, Verdict::violated);
    EXPECT_EQ(findings[0].views, 3U);
    EXPECT_EQ(findings[1].verdict, Verdict::violated);
    EXPECT_EQ(findings[1].views, views);
  }
}

TEST(QcChainVerdicts, TheFuzzerFindsNoFaultWithWhatTheyClaim) {
  for (const std::string& protocol : family) {
    for (const PropertyResult& finding :
         fuzz(make_model(protocol), {.views = 16}, {.runs = 2000}).results) {
      EXPECT_EQ(finding.verdict, Verdict::not_found) << protocol << ' ' << finding.property;
    }
  }
}

TEST(QcChainVerdicts, TheFuzzerCatchesEveryMutation) {
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    if (std::ranges::count(family, protocol.name) == 0) continue;
    for (const MutationInfo& mutation : protocol.mutations) {
      const Names broken{mutation.name == "never-unlock" ? "chl" : "safety"};
      const Model model = make_model(protocol.name, Names{mutation.name}, broken);
      const Bounds bounds{.views = 12,
                          .restarts = mutation.name.ends_with("-on-restart") ? 4U : 0U};
      EXPECT_EQ(fuzz(model, bounds, {.shorten = false}).results[0].verdict, Verdict::violated)
          << protocol.name << " with " << mutation.name;
    }
  }
}

void expect_check_to_catch_mutations(View least_views, View most_views) {
  // In the order of `family`. Zero is for a protocol without that rule, and for HotStuff's fork
  // across gaps, whose 7 views would take minutes.
  const std::vector<std::pair<std::string, std::array<View, 4>>> depths{
      {"commit-across-gaps", {0, 5, 5, 5}}, {"small-quorum", {4, 3, 3, 3}},
      {"vote-twice", {4, 3, 3, 3}},         {"never-unlock", {4, 0, 0, 3}},
      {"unlinked-parent", {5, 4, 4, 4}},    {"stale-timeout-certificate", {0, 5, 5, 0}}};
  for (const auto& [mutation, views] : depths) {
    for (std::size_t i = 0; i < family.size(); ++i) {
      if (views[i] < least_views || views[i] > most_views) continue;
      SCOPED_TRACE(family[i] + " with " + mutation);
      const Names broken{mutation == "never-unlock" ? "chl" : "safety"};
      const Model model = make_model(family[i], Names{mutation}, broken);
      Bounds bounds{.views = views[i]};
      // A Byzantine leader can make any block that an honest one would.
      if (broken.front() == "safety") bounds.leaders = {LeaderPolicy::Kind::list, {3}};
      const PropertyResult found = check_with_shared_audit(model, bounds).results[0];
      EXPECT_EQ(found.verdict, Verdict::violated);
      EXPECT_EQ(found.views, views[i]);
    }
  }
}

TEST(QcChainVerdicts, CheckCatchesEveryShallowMutationAtItsDepth) {
  expect_check_to_catch_mutations(1, 4);
}

TEST(QcChainVerdicts, DISABLED_SlowCheckCatchesEveryDeepMutationAtItsDepth) {
  expect_check_to_catch_mutations(5, 5);
}

TEST(QcChainVerdicts, OneCrashInRoundRobinStarvesHotStuffButNotBeeGees) {
  const Bounds bounds{.byzantine = 0,
                      .crashed = 1,
                      .views = std::nullopt,
                      .leaders = {LeaderPolicy::Kind::round_robin},
                      .gst = {GstPolicy::Kind::fixed, 1}};
  const PropertyResult starved =
      check_with_shared_audit(make_model("hotstuff", {}, Names{"progress"}), bounds).results[0];
  ASSERT_EQ(starved.verdict, Verdict::violated);
  EXPECT_TRUE(starved.counterexample.as<beegees::Run>().loop_start);

  const CheckResult beegees =
      check_with_shared_audit(make_model("beegees", {}, Names{"progress"}), bounds);
  EXPECT_EQ(beegees.results[0].verdict, Verdict::holds);
  EXPECT_TRUE(beegees.closed);
}

}  // namespace
}  // namespace beegees::qc_chain
