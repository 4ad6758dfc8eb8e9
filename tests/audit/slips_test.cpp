// Ordinary mistakes, of which the checker is told nothing.

#include "tests/audit/slips.hpp"

#include <gtest/gtest.h>

#include "checker/check/check.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/world.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::slips {
namespace {

struct Slip {
  std::string name;
  Model model;
  View views;

  friend std::ostream& operator<<(std::ostream& out, const Slip& slip) { return out << slip.name; }
};

std::vector<Slip> all_slips() {
  return {{"higher_report_3", model_of(AllowsHigherReports{}, {"sequentiality"}), 3},
          {"higher_report_4", model_of(AllowsHigherReports{}, {"ahl"}), 4},
          {"higher_report_5", model_of(AllowsHigherReports{}, {"safety"}), 5},
          {"lower_qc", model_of(Overlooks{{}, "lower than its parent's"}, {"ahl"}), 4},
          {"short_qc", model_of(Overlooks{{}, "lacks a quorum"}, {"safety"}), 3},
          {"pooled_votes", model_of(PoolsVotes{}, {"ahl"}), 2},
          {"invalid_report", model_of(TakesInvalidReports{}, {"ahl"}), 2},
          {"second_vote", model_of(VotesAgainForHigherRank{}, {"safety"}), 4},
          {"inherited_qc", model_of(TrustsInheritedQcs{}, {"safety"}), 5},
          {"last_report", model_of(takes_last_report_of_a_view(), {"ahl"}), 3},
          {"repeated_vote", model_of(CountsRepeatedVotes{}, {"chl"}), 2},
          {"late_timeout", model_of(ProposesAgainOnTimeouts{}, {"single-proposal"}), 2},
          {"own_qc", model_of(IgnoresReportedQcs{}, {"safety"}), 5},
          {"unsigned_qc", model_of(TakesUnsignedQcs{}, {"safety"}), 3},
          {"early_vote", model_of(DropsEarlyVotes{}, {"ahl"}), 2},
          {"leader_ahead", model_of(LeadsAhead{}, {"sequentiality"}), 3}};
}

class Slips : public testing::TestWithParam<Slip> {};

TEST_P(Slips, AreFoundByCheck) {
  const auto& [name, model, views] = GetParam();
  const Audit audited = brief_audit(model);
  const CheckResult result = check(model, {.views = views}, {.audit = &audited});
  const PropertyResult& found = result.results.at(0);
  ASSERT_EQ(found.verdict, Verdict::violated) << result.cut_short;
  EXPECT_TRUE(play(model, found.counterexample.as<beegees::Run>()).scores()[0].violated);
}

TEST_P(Slips, AreFoundByFuzz) {
  const auto& [name, model, views] = GetParam();
  EXPECT_EQ(fuzz(model, {.views = views}, {.shorten = false}).results.at(0).verdict,
            Verdict::violated);
}

INSTANTIATE_TEST_SUITE_P(Each, Slips, testing::ValuesIn(all_slips()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace beegees::slips
