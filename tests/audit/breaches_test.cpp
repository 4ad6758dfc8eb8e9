#include "tests/audit/breaches.hpp"

#include <gtest/gtest.h>

#include "checker/model/world.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::slips {
namespace {

/// A promise that no protocol can declare is never reported, only left unconfirmed.
std::optional<bool> confirms_undeclarable(const Audit& found, Assumption promise) {
  if (promise == Assumption::only_rank_and_forks) return found.assumptions.only_rank_and_forks;
  if (promise == Assumption::holds_all_it_heard) return found.assumptions.holds_all_it_heard;
  if (promise == Assumption::commits_follow_qc) return found.assumptions.commits_follow_qc;
  return std::nullopt;
}

class Breaches : public testing::TestWithParam<Breach> {};

TEST_P(Breaches, AreWithdrawnWithALegalRun) {
  const auto& [assumption, model, with_restarts, trials] = GetParam();
  const Audit found = audit(model, 4, {}, trials, with_restarts);
  if (const std::optional<bool> is_confirmed = confirms_undeclarable(found, assumption)) {
    EXPECT_FALSE(*is_confirmed);
    EXPECT_EQ(confirms_undeclarable(audit_of(make_model("beegees")), assumption), true);
    return;
  }
  const auto entry = std::ranges::find_if(found.entries, [](const AuditedAssumption& one) {
    return one.info->id == GetParam().assumption && one.refutation;
  });
  ASSERT_NE(entry, found.entries.end()) << testing::PrintToString(withdrawn_in(found));
  EXPECT_FALSE(found.assumptions.hold(assumption));
  if (!found.assumptions.hold(Assumption::answers, Assumption::deterministic)) return;
  EXPECT_NO_THROW(play(model.with({}), entry->refutation->run));
}

INSTANTIATE_TEST_SUITE_P(Each, Breaches, testing::ValuesIn(breaches()));

TEST(Audit, EachAssumptionHasAFaultyReplica) {
  const std::vector<Breach> all = breaches();
  for (const AssumptionInfo& info : all_assumptions())
    EXPECT_GT(std::ranges::count(all, info.id, &Breach::assumption), 0) << info.statement;
}

TEST(Audit, TakesTheViewsToBeOpenIfAPremiseOfClosedOnesFailsWithoutARestart) {
  for (const FaultyStep step : {set_no_timer_on_voting, time_out_silently, collect_for_every_view,
                                refuse_to_skip_views, keep_one_inbox})
    EXPECT_TRUE(brief_audit(from_the_start(step)).assumptions.has_open_views);
}

TEST(Audit, FindsASmallQuorumUnlessItIsDeclared) {
  for (const ProtocolDefinition& definition : registered_protocols()) {
    const Model mutant = with_mutation(definition.name, "small-quorum");
    EXPECT_EQ(mutant.protocol->quorum({}), Config{}.quorum()) << definition.name;
    EXPECT_FALSE(audit_of(mutant).assumptions.hold(Assumption::quorums_checked)) << definition.name;
  }
  bg::Replica frank;
  frank.rules.traits.quorum_shortfall = 1;
  const Model model = model_of(frank, {"safety"});
  const Audit found = brief_audit(model);
  EXPECT_EQ(withdrawn_in(found), Names{});
  EXPECT_EQ(check(model, {}, {.audit = &found, .plays_random_runs = false}).results[0].views, 3U);
}

}  // namespace
}  // namespace beegees::slips
