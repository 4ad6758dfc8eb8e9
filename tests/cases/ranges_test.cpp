// Hostile input has no ceiling, and a verdict claims no more than it reached.

#include "checker/prove/conformance.hpp"
#include "properties/parts/always.hpp"
#include "tests/cases/cases.hpp"
#include "tests/cases/limited.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::slips {
namespace {

TEST(HeavyTail, ReachesEveryEdgeAndGoesBeyondItsKnee) {
  Random random(1);
  std::set<std::uint32_t> drawn;
  for (int left = 20'000; left > 0; --left) drawn.insert(heavy_tailed(random, 1024, 100'000));
  for (const std::uint32_t edge : edges_below(2'000)) EXPECT_TRUE(drawn.contains(edge)) << edge;
  EXPECT_TRUE(drawn.contains(3 * 128));
  EXPECT_GT(*drawn.rbegin(), 16'000U);
  EXPECT_LE(*drawn.rbegin(), 100'000U);
}

struct Limit {
  std::string name;
  std::string clause;  ///< One that it breaks.

  friend std::ostream& operator<<(std::ostream& out, Limit limit) {
    std::ranges::replace(limit.name, '-', '_');
    return out << limit.name;
  }
};

proving::Conformance held_to(const proving::Contract& contract, const Model& model) {
  proving::Samples samples;
  samples.whole.runs = 0;
  ThreadPool pool(0);
  return proving::hold_to_clauses(model, contract, samples, pool, Deadline{});
}

class HarmfulLimits : public testing::TestWithParam<Limit> {};

TEST_P(HarmfulLimits, BreakAClauseInALegalRun) {
  const proving::Contract whole = proving::load_contract("beegees");
  const proving::Statement& clause =
      *std::ranges::find(whole.statements, GetParam().clause, &proving::Statement::name);
  const proving::Contract alone{
      "alone", {}, {clause, {proving::Statement::Kind::claim, "c", "", clause.formula, {0}}}};
  const Model model = limited(GetParam().name);
  const auto disproof = held_to(alone, model).clauses[0].disproof;
  ASSERT_TRUE(disproof);
  EXPECT_NO_THROW(play(model, disproof->run));
}

INSTANTIATE_TEST_SUITE_P(Each, HarmfulLimits,
                         testing::Values(Limit{"view-in-16-bits", "votes-once"},
                                         Limit{"qc-depth-16", "materializes"},
                                         Limit{"stored-batch-1000", "reports-latest-vote"},
                                         Limit{"request-in-16-bits", "proposes-valid"},
                                         Limit{"any-signer", "qc-has-quorum"}),
                         testing::PrintToStringParamName());

INSTANTIATE_TEST_SUITE_P(
    DISABLED_Slow, HarmfulLimits,
    testing::Values(
        Limit{"inboxes-100", "proposes-on-new-views"},
        Limit{"view-in-31-bits", "parent-is-justified"},
        Limit{"gap-in-8-bits", "parent-is-justified"}, Limit{"id-in-7-bits", "proposes-on-votes"},
        Limit{"epoch-30000", "proposes-on-new-views"}, Limit{"tally-32", "proposes-on-votes"},
        Limit{"mail-500", "proposes-on-new-views"}, Limit{"batch-500", "proposes-valid"},
        Limit{"rival-depth-16", "commits-undisputed"},
        Limit{"commit-50-at-once", "commits-all-it-can"}, Limit{"height-200", "commits-all-it-can"},
        Limit{"back-off-64", "keeps-going"}, Limit{"first-40-reports", "parent-is-justified"},
        Limit{"reports-in-8-bits", "proposes-valid"}, Limit{"repeats-80", "proposes-on-votes"},
        Limit{"batch-as-a-set", "votes-once"}, Limit{"qc-depth-100-assumed", "qc-is-on-chain"},
        Limit{"lag-500", "commits-undisputed"}, Limit{"restart-100", "reports-latest-vote"},
        Limit{"window-1000", "proposes-on-new-views"}),
    testing::PrintToStringParamName());

TEST(HarmlessLimits, DISABLED_SlowBreakNoClause) {
  const proving::Contract contract = proving::load_contract("beegees");
  for (const char* limit : {"ok-batch-500", "ok-descending", "ok-slow-skips"}) {
    for (const proving::ClauseResult& clause : held_to(contract, limited(limit)).clauses)
      EXPECT_FALSE(clause.disproof) << limit;
  }
}

TEST(HarmlessLimits, CostNoAssumption) {
  for (const char* limit : {"ok-batch-500", "ok-descending"})
    EXPECT_EQ(withdrawn_in(brief_audit(limited(limit))), Names{}) << limit;
}

TEST(HarmlessLimits, ASearchSortsNewViewsForRulesThatWantThat) {
  const auto transitions_of = [](const Model& model) {
    const Audit found = brief_audit(model);
    const auto properties = property_audits_of(model);
    return check(model, {.views = 3},
                 {.audit = &found,
                  .property_audits = at_hand(properties),
                  .plays_random_runs = false})
        .transitions;
  };
  EXPECT_EQ(transitions_of(limited("ok-descending")), transitions_of(limited("")));
}

TEST(HarmlessLimits, RulesThatWalkThroughAGapGetOnesThatTheyCanAfford) {
  const Audit found = brief_audit(limited("ok-slow-skips"));
  EXPECT_GT(found.reached[Quantity::view], 1'000U);
  EXPECT_LT(found.reached[Quantity::view], 100'000'000U);
  EXPECT_GT(audit_of(make_model("beegees")).reached[Quantity::view], 1'000'000'000U);
}

TEST(BeyondTheBounds, AnAssumptionIsWithdrawnOnlyForASearchThatGetsThere) {
  const Model model = limited("view-in-16-bits");
  const Audit bounded = audit(model, Bounds{.views = 4}, {}, brief_audit_trials / 2);
  EXPECT_EQ(withdrawn_in(bounded), Names{});
  ASSERT_NE(bounded.failing_in_later_views(), nullptr);
  EXPECT_GT(bounded.failing_in_later_views()->beyond_bounds->place.amount, 65'000U);
  EXPECT_NE(withdrawn_in(brief_audit(model)), Names{});
}

TEST(BeyondTheBounds, AClosedSearchClaimsOnlyItsViewsIfLateOnesDiffer) {
  Bounds bounds{.byzantine = 0,
                .leaders = {LeaderPolicy::Kind::round_robin},
                .gst = {GstPolicy::Kind::fixed, 1}};
  const auto result_under = [&](const char* limit) {
    const Model model = limited(limit);
    const Audit found = audit(model, Bounds{}, {}, brief_audit_trials / 2);
    const auto properties = property_audits_of(model);
    return check(model, bounds,
                 {.audit = &found,
                  .property_audits = at_hand(properties),
                  .plays_random_runs = false})
        .results.at(0);
  };
  bounds.views.reset();
  EXPECT_TRUE(result_under("").for_any_views);
  EXPECT_EQ(result_under("view-in-16-bits").verdict, Verdict::incomplete);
  bounds.views = 20;
  const PropertyResult bounded = result_under("view-in-16-bits");
  EXPECT_EQ(bounded.verdict, Verdict::holds);
  EXPECT_FALSE(bounded.for_any_views);
}

struct CommitsEarly : parts::Always<CommitsEarly, Committed> {
  static constexpr auto name = "commits-early";
  static constexpr auto summary = "Each commit is of a block below view 1,000";

  static bool holds(const Committed& commit) { return commit.block.view() < 1'000; }
};

TEST(BeyondTheBounds, APropertyReadsViewNumbersOnlyForALongSearch) {
  const Model model = make_model("beegees").with({&property_of<CommitsEarly>});
  const PropertyAudit of_short = audit_properties(model, {.views = 4}, {.runs = 128}).at(0);
  EXPECT_TRUE(of_short.differs_in_late_views);
  EXPECT_FALSE(of_short.reads.has(Read::chains));
  EXPECT_TRUE(
      audit_properties(model, {.views = 2'000}, {.runs = 128}).at(0).reads.has(Read::chains));
}

using FarInput = Cases;

TEST_F(FarInput, DISABLED_SlowBreaksAClauseThatHoldsOnlyInEarlyViews) {
  const nlohmann::json report =
      report_of("prove --protocol slips --contract " + file("bounded-premise.contract"), 1);
  EXPECT_EQ(report["clauses"][0]["verdict"], "broken");
}

TEST_F(FarInput, AViewVariableRangesOverALongGapAndItsWitnessReplays) {
  write_file(shell.path("gap.contract"), R"(contract 1
    code next-exists "Every view before a block's has a next":
      forall b: Block, v: View. v < view(b) implies exists w: View. w == v + 1
    code skips-none "It passes no view 900,000":
      forall v: View. v == 900000 implies not has_left(self, v)
    claim nothing "Nothing" from next-exists, skips-none: genesis == genesis)");
  const nlohmann::json report = report_of(
      "prove --protocol slips --contract gap.contract --long-runs 0 --hostile-runs 4000 "
      "--trace-out run.json",
      1);
  EXPECT_EQ(report["clauses"][0]["verdict"], "holds");
  EXPECT_EQ(report["clauses"][1]["verdict"], "broken");
  EXPECT_GT(report["hostile_runs"]["reached"]["view"], 1'000'000'000);
  EXPECT_GT(report["hostile_runs"]["reached"]["replicas"], 100);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "Nothing happens.", run("replay run.json").out);
}

TEST_F(FarInput, DISABLED_SlowAPropertyOfLateViewsDoesNotHoldForAnyNumber) {
  EXPECT_EQ(verdicts_of("check --property commit-in-epoch --crashed 1 --leaders round-robin "
                        "--gst 1 --views unbounded",
                        1),
            "commit-in-epoch violated");
}

TEST_F(FarInput, AReplicaThatWasCutOffStillVotes) {
  EXPECT_EQ(verdicts_of("check --property no-straggler", 1), "no-straggler violated");
}

TEST_F(FarInput, TheFuzzerFindsWhatItsBoundsAllow) {
  for (const std::string flags :
       {"inbox-cap-2 --property ahl --views 4", "big-batch-skips-qc --property safety --views 6"})
    report_of("fuzz --protocol slips --mutate " + flags, 1);
}

TEST_F(FarInput, DISABLED_SlowTheFuzzerFindsWhatWiderBoundsAllow) {
  for (const std::string flags :
       {"earlier-votes-8 --property ahl", "epoch-64 --property sequentiality --views 70",
        "signer-mask-32 --property ahl --replicas 33 --views 4",
        "third-restart --property safety --restarts 3 --views 6"})
    report_of("fuzz --protocol slips --mutate " + flags, 1);
}

TEST_F(FarInput, DISABLED_SlowEachSlipBreaksAClause) {
  for (const std::string slip : {"inbox-cap-2", "big-batch-skips-qc", "epoch-64", "earlier-votes-8",
                                 "signer-mask-32", "third-restart"}) {
    const nlohmann::json clauses =
        report_of("prove --protocol slips --contract beegees --mutate " + slip, 1)["clauses"];
    EXPECT_TRUE(std::ranges::any_of(clauses, [](auto& one) { return one["verdict"] == "broken"; }))
        << slip;
  }
}

TEST_F(FarInput, DISABLED_SlowCheckJudgesJustWhatIsWithinItsBounds) {
  report_of("check --protocol slips --mutate inbox-cap-2 --property ahl", 1);
  report_of("check --protocol slips --mutate big-batch-skips-qc --property safety", 1);
  EXPECT_EQ(verdicts_of("check --protocol slips --mutate earlier-votes-8", 0),
            "safety holds, sequentiality holds, ahl holds");
  EXPECT_EQ(verdicts_of("check --protocol two --mutate ok-sorted-tc --property safety", 0),
            "safety holds");
}

}  // namespace
}  // namespace beegees::slips
