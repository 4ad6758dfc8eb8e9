#include "checker/audit/audit.hpp"

#include <gtest/gtest.h>

#include "tests/audit/slips.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::slips {
namespace {

void expect_alike(const Audit& brief, const Audit& full) {
  EXPECT_EQ(withdrawn_in(brief), withdrawn_in(full));
  EXPECT_EQ(brief.assumptions.promises, full.assumptions.promises);
  EXPECT_EQ(brief.assumptions.only_rank_and_forks, full.assumptions.only_rank_and_forks);
  EXPECT_EQ(brief.assumptions.holds_all_it_heard, full.assumptions.holds_all_it_heard);
  EXPECT_EQ(brief.assumptions.commits_follow_qc, full.assumptions.commits_follow_qc);
  EXPECT_EQ(brief.assumptions.has_open_views, full.assumptions.has_open_views);
  EXPECT_EQ(brief.assumptions.heeded_flaws, full.assumptions.heeded_flaws);
}

TEST(Audit, TestsEveryAssumptionOfACorrectProtocolAndWithdrawsNone) {
  for (unsigned turn = 0; const ProtocolDefinition& definition : registered_protocols()) {
    for (const std::size_t replicas : {4U, ++turn % 2 == 0 ? 5U : 7U}) {
      SCOPED_TRACE(testing::Message() << definition.name << " with " << replicas);
      const Model model = make_model(definition.name);
      const Audit found = audit(model, replicas);
      if (replicas == 4) expect_alike(audit_of(model), found);
      EXPECT_EQ(withdrawn_in(found), Names{});
      EXPECT_TRUE(found.is_complete);
      for (const auto& [info, tests, refutation, beyond_bounds] : found.entries) {
        EXPECT_FALSE(beyond_bounds) << info->name;
        // Only BeeGees lets a QC hold votes for other blocks, and only the paper's counts them.
        if (info->id != Assumption::votes_are_for_the_block) {
          EXPECT_GT(tests, 100U) << info->name;
        }
      }
    }
  }
}

TEST(Audit, WorksOutPromisesThatNobodyDeclared) {
  bg::Replica modest;
  const Promises declared = std::exchange(modest.rules.traits.promises, {});
  EXPECT_EQ(brief_audit(model_of(modest)).assumptions.promises, declared);
}

TEST(Audit, IsTheSameOnAnyThreads) {
  const Model model = model_of(AllowsHigherReports{});
  const Audit one = audit(model, 4, {.threads = 1}, brief_audit_trials);
  const Audit many = audit(model, 4, {.threads = 5}, brief_audit_trials);
  ASSERT_EQ(withdrawn_in(one), withdrawn_in(many));
  for (std::size_t i = 0; i < one.entries.size(); ++i) {
    EXPECT_EQ(one.entries[i].tests, many.entries[i].tests);
    if (!one.entries[i].refutation) continue;
    EXPECT_EQ(text_of(model, one.entries[i].refutation->run),
              text_of(model, many.entries[i].refutation->run));
  }
}

// The tests of the engines rest on brief audits.
TEST(Audit, DISABLED_SlowABriefOneOfEachMutantAgreesWithAFullOne) {
  for (const ProtocolDefinition& definition : registered_protocols()) {
    for (const MutationInfo& mutation : definition.mutations) {
      SCOPED_TRACE(definition.name + " with " + mutation.name);
      const Model model = make_model(definition.name, Names{mutation.name});
      expect_alike(brief_audit(model), audit(model, 4));
    }
  }
}

}  // namespace
}  // namespace beegees::slips
