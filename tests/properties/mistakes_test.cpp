// No mistake in a property gives "holds". The random runs of `check` are off, so that the audit and
// the search have to get there by themselves.

#include "tests/properties/mistakes.hpp"

#include <gtest/gtest.h>

#include "checker/fuzz/fuzz.hpp"
#include "checker/model/proposal_filter.hpp"
#include "checker/model/world.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::mistakes {
namespace {

using testing::IsSubstring;

const Bounds three_views{.views = 3};

class Mistake : public testing::Test {
 protected:
  template <class P>
  Verdict checked(const Bounds& bounds = three_views, CheckOptions options = {}) {
    model_.properties = {with_proposals_it_handles(&property_of<P>, model_)};
    options.audit = &audit_of(model_);
    options.plays_random_runs = plays_random_runs_;
    result_ = check(model_, bounds, options);
    return result_.results[0].verdict;
  }

  template <class P>
  std::string error_of(const CheckOptions& options = {}) try {
    checked<P>(three_views, options);
    return "none";
  } catch (const PropertyError& error) {
    return error.what();
  }

  /// Why the assumption is withdrawn, or nothing.
  std::string withdrawn(std::string_view name) const {
    const auto& all = result_.property_audits[0].assumptions;
    return std::ranges::find(all, name, &PropertyAssumption::name)->refutation.value_or("");
  }

  Model model_ = make_model("beegees");
  CheckResult result_;
  bool plays_random_runs_ = false;
};

TEST_F(Mistake, AHandlerWithoutAJudgeIsCalled) {
  EXPECT_EQ(checked<NobodyCommits>(), Verdict::violated);
}

/// Would be violated if it were told of commits.
struct CountsCommitsThatNeverCome {
  static constexpr auto name = "mine";
  static constexpr auto summary = "";
  static constexpr auto observes = Observes::outcomes;

  bool has_committed = false;

  void on(const Commit& /*commit*/, Judge& /*judge*/) { has_committed = true; }
  void on(const ViewEnded& /*end*/, Judge& judge) const { judge.expect(!has_committed, ""); }
  void remember(Memory& memory) const { memory.number(has_committed ? 1 : 0); }
};

TEST_F(Mistake, AHandlerThatIsNeverCalledGetsNoHolds) {
  EXPECT_EQ(checked<CountsCommitsThatNeverCome>(), Verdict::incomplete);
  EXPECT_PRED_FORMAT2(IsSubstring, "never called", withdrawn("handlers"));
}

TEST_F(Mistake, ViewNumbersUnderOutcomes) {
  const Bounds endless{.views = std::nullopt,
                       .leaders = {LeaderPolicy::Kind::round_robin},
                       .gst = {GstPolicy::Kind::fixed, 1}};
  EXPECT_EQ(checked<NoViewGap>(endless), Verdict::violated);
  EXPECT_EQ(result_.results[0].views, 4U);
  EXPECT_PRED_FORMAT2(IsSubstring, "Block::view; declare history", withdrawn("observes"));
}

TEST_F(Mistake, VotedBlocksUnderCertificates) {
  EXPECT_EQ(checked<CommitsOwnVotes>(), Verdict::violated);
  EXPECT_PRED_FORMAT2(IsSubstring, "which block is Voted for", withdrawn("observes"));
}

TEST_F(Mistake, IdsAndSignersUnderHistory) {
  EXPECT_EQ(checked<ReplicaZeroIsNeverAlone>({.views = 2}), Verdict::violated);
  EXPECT_PRED_FORMAT2(IsSubstring, "the ids of replicas", withdrawn("observes"));
  const Bounds byzantine_second{.views = 2, .leaders = {LeaderPolicy::Kind::list, {3}}};
  EXPECT_EQ(checked<QcHasSigners<4>>(byzantine_second), Verdict::violated);
  EXPECT_EQ(checked<QcHasSigners<3>>(), Verdict::holds);
}

TEST_F(Mistake, AMemberIsLeftOutOfTheMemory) {
  const Bounds idle{.leaders = {LeaderPolicy::Kind::round_robin}, .equivocations = 1};
  EXPECT_EQ(checked<FewIdleViews>(idle), Verdict::violated);
  EXPECT_PRED_FORMAT2(IsSubstring, "the fact ViewEnded", withdrawn("remember"));
  // This one also depends on who votes first.
  EXPECT_NE(checked<ExtendsFirstVote>(), Verdict::holds);
  EXPECT_PRED_FORMAT2(IsSubstring, "the fact Voted", withdrawn("remember"));
  plays_random_runs_ = true;
  EXPECT_EQ(checked<ExtendsFirstVote>(), Verdict::violated);
}

TEST_F(Mistake, TheEndOfAViewIsNoBarrierInAnyEngine) {
  const Bounds bounds{.views = 3,
                      .leaders = {LeaderPolicy::Kind::list, {0, 1, 2}},
                      .gst = {GstPolicy::Kind::fixed, 1}};
  EXPECT_EQ(checked<LagsTwoViews>(bounds), Verdict::incomplete);
  EXPECT_PRED_FORMAT2(IsSubstring, "mine:fact-order", result_.cut_short);
  EXPECT_EQ(checked<LagsTwoViews>(bounds, {.engine = Engine::messages}), Verdict::violated);
  EXPECT_EQ(fuzz(model_, bounds, {.runs = 20'000}).results[0].verdict, Verdict::violated);
  plays_random_runs_ = true;
  EXPECT_EQ(checked<LagsTwoViews>(bounds), Verdict::violated);
}

TEST_F(Mistake, AnOrderOfFactsThatOnlyBringsAViolationForwardGetsNoHolds) {
  EXPECT_EQ(checked<NoBlockAfterThreeViews>({.views = 3}), Verdict::incomplete);
  EXPECT_PRED_FORMAT2(IsSubstring, "mine:fact-order", result_.cut_short);
  EXPECT_EQ(fuzz(model_, {.views = 3}, {.runs = 20'000}).results[0].verdict, Verdict::violated);
}

TEST_F(Mistake, OutcomesKeepsProposalsOnlyFromAPropertyThatHasNoCaseForThem) {
  EXPECT_EQ(checked<OnlyHonestLeadersPropose>(), Verdict::violated);
  EXPECT_EQ(checked<ProposalsFormAChain>(), Verdict::holds);
  EXPECT_TRUE(result_.property_audits[0].relies_on_filter);
}

TEST_F(Mistake, WhatNoSearchCoversGetsNoHolds) {
  EXPECT_EQ(checked<SharesItsCount>({.views = 1}, {.limits = {.threads = 1}}), Verdict::incomplete);
  EXPECT_NE(withdrawn("deterministic"), "");
  EXPECT_EQ(checked<ParentsAreOlder>({.views = 2}), Verdict::incomplete);
  EXPECT_PRED_FORMAT2(IsSubstring, "Block::valid", withdrawn("within-search"));
  EXPECT_EQ(checked<KeepsCommitting>(), Verdict::incomplete);
  EXPECT_NE(withdrawn("kind"), "");
  EXPECT_EQ(checked<SmallRequests>({.views = 2}), Verdict::incomplete);
  EXPECT_PRED_FORMAT2(IsSubstring, "Block::batch", withdrawn("within-search"));
}

TEST_F(Mistake, ADoubtAboutOnePropertyLeavesTheOthersAlone) {
  model_.properties.push_back(&property_of<SmallRequests>);
  const CheckResult result = check(model_, three_views, {.audit = &audit_of(model_)});
  EXPECT_EQ(result.results.front().verdict, Verdict::holds);
  EXPECT_NE(result.results.back().verdict, Verdict::holds);
}

TEST_F(Mistake, OneThatDoesNoHarmIsNoBarToHolds) {
  plays_random_runs_ = true;
  EXPECT_EQ(checked<HeadsInAnArray>(), Verdict::holds);
  EXPECT_EQ(checked<AssertsThatLogsGrow>(), Verdict::holds);
}

TEST_F(Mistake, AnErrorNamesTheProperty) {
  EXPECT_EQ(error_of<Throws>(), "the property mine: its handler of Committed threw: map::at");
  EXPECT_THROW(fuzz(model_, {}, {.runs = 5'000}), PropertyError);
  EXPECT_EQ(error_of<Crashes>(), "the property mine: it crashes or hangs in a legal run");
  EXPECT_EQ(error_of<Hangs>(), "the property mine: it crashes or hangs in a legal run");
  const std::vector<PropertyAudit> unnoticed(1);
  EXPECT_EQ(error_of<MarksItsOwnBlock>({.property_audits = at_hand(unnoticed)}),
            "the property mine: its remember marks a block that nobody proposed");
}

TEST(PropertyAudits, EachAssumptionHasAFaultyProperty) {
  const std::map<std::string_view, const Property*> faulty{
      {"observes", &property_of<NoViewGap>},           {"remember", &property_of<FewIdleViews>},
      {"deterministic", &property_of<SharesItsCount>}, {"kind", &property_of<KeepsCommitting>},
      {"within-search", &property_of<SmallRequests>},  {"fact-order", &property_of<LagsTwoViews>}};
  const auto assumptions_about = [](const Property* property) {
    return property_audits_of(make_model("beegees").with({property})).front().assumptions;
  };
  // All are made of a property that declares what it observes.
  const std::vector<PropertyAssumption> all = assumptions_about(&property_of<NobodyCommits>);
  EXPECT_EQ(all.size(), faulty.size());
  for (const PropertyAssumption& assumption : all) {
    SCOPED_TRACE(assumption.name);
    ASSERT_TRUE(faulty.contains(assumption.name));
    EXPECT_TRUE(std::ranges::any_of(assumptions_about(faulty.at(assumption.name)),
                                    [&](const PropertyAssumption& one) {
                                      return one.name == assumption.name && one.refutation;
                                    }));
  }
}

TEST(PropertyAudits, WithdrawNothingOfABuiltInPropertyAndFindWhatItReads) {
  const std::map<std::string_view, std::string> expected{
      {"safety", ""},
      {"ahl", "guarantees"},
      {"chl", "guarantees"},
      {"progress", "guarantees"},
      {"sequentiality", "guarantees"},
      {"unique-qc", "view-order"},
      {"log-append-only", "view-order chains"},
      {"equivocation-proof", "view-order chains forged-proposals rivals"},
      {"no-tail-fork", "view-order chains voted-blocks voters honest-leaders"}};
  for (const char* protocol : {"beegees", "hotstuff"}) {
    const Model model = make_model(protocol).with(registered_properties());
    for (const PropertyAudit& audit : audit_properties(model, {})) {
      SCOPED_TRACE(testing::Message() << protocol << ' ' << audit.property);
      for (const PropertyAssumption& assumption : audit.assumptions) {
        const bool is_expected =
            audit.property == "request-logged-once" && assumption.name == "within-search";
        EXPECT_EQ(assumption.refutation.has_value(), is_expected) << assumption.name;
      }
      std::string reads;
      for (const Read read : audit.reads.list())
        (reads += reads.empty() ? "" : " ") += name_of(read);
      if (expected.contains(audit.property) && model.protocol_name == "beegees") {
        EXPECT_EQ(reads, expected.at(audit.property));
      }
    }
  }
}

}  // namespace
}  // namespace beegees::mistakes
