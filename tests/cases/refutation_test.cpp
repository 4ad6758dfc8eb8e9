// Slips that no clause and no search shows, and that `prove` and `check` find by other means.

#include "tests/cases/cases.hpp"

namespace beegees {
namespace {

TEST_F(Cases, AClaimWhosePremiseContradictsItsClauseIsNotProved) {
  const nlohmann::json claim =
      report_of("prove --protocol slips --long-runs 0 --hostile-runs 2000 --contract " +
                    file("vacuous-claim.contract"),
                3)
          .at("properties")
          .at(0);
  EXPECT_EQ(claim.at("verdict"), "unproved");
  EXPECT_EQ(claim.at("explanation"), "it is vacuous: nothing can meet its premise");
}

TEST_F(Cases, ATimerThatIsSetTooEarlyCostsAProof) {
  EXPECT_PRED_FORMAT2(
      testing::IsSubstring, "sequentiality unproved, synchrony violated",
      verdicts_of("prove --protocol slips --mutate vote-enters-next-view --contract beegees "
                  "--property sequentiality --long-runs 4000 --trace-out t.json",
                  1));
  EXPECT_EQ(run("replay t-synchrony.json").status, 1);
}

TEST_F(Cases, ACheckFindsAViolationInALateView) {
  const nlohmann::json report = report_of(
      "check --property commit-in-epoch --crashed 1 --leaders round-robin --gst 1 --views 3", 0);
  EXPECT_EQ(report.at("properties").at(0).at("verdict"), "holds");
  EXPECT_EQ(report.at("properties").at(0).at("beyond_bounds").at("views"), 64);
}

}  // namespace
}  // namespace beegees
