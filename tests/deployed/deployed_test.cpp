// A user's own Jolteon, through the user's own checker.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/shell.hpp"

namespace beegees {
namespace {

struct Deployed : testing::Test {
  nlohmann::json report_of(const std::string& arguments, int status) const {
    const Shell::Result result =
        shell.run(shell_quoted(BEEGEES_DEPLOYED_BINARY) + " " + arguments + " --json");
    EXPECT_EQ(result.status, status) << arguments << '\n' << result.out << result.err;
    return nlohmann::json::parse(result.out);
  }

  /// "safety holds, chl violated".
  std::string verdicts_of(const std::string& arguments, int status) const {
    const nlohmann::json report = report_of(arguments, status);
    std::string text;
    for (const nlohmann::json& property : report.at("properties")) {
      text += (text.empty() ? "" : ", ") + property.at("name").get<std::string>() + " " +
              property.at("verdict").get<std::string>();
    }
    return text;
  }

  std::string story_of(const std::string& file) const {
    return shell.run(shell_quoted(BEEGEES_DEPLOYED_BINARY) + " replay " + file).out;
  }

  /// The fuzzer finds it, its trace replays to the same, and the correct rules pass that trace.
  void expect_found(const std::string& mutation, const std::string& property,
                    const std::string& flags = "--views 4") const {
    SCOPED_TRACE(mutation);
    const std::string trace = mutation + ".json --property " + property;
    EXPECT_EQ(verdicts_of("fuzz --protocol deployed-jolteon --mutate " + mutation + " " + flags +
                              " --trace-out " + trace,
                          1),
              property + " violated");
    EXPECT_EQ(verdicts_of("replay " + trace, 1), property + " violated");
    report_of("replay " + mutation + ".json --protocol deployed-jolteon", 0);
  }

  Shell shell;
};

TEST_F(Deployed, JolteonHoldsForFourViews) {
  EXPECT_EQ(verdicts_of("check --protocol deployed-jolteon --views 4 --long-runs 0", 0),
            "safety holds, chl holds");
}

TEST_F(Deployed, DISABLED_SlowJolteonHoldsForFiveViews) {
  EXPECT_EQ(verdicts_of("check --protocol deployed-jolteon --views 5 --long-runs 0", 0),
            "safety holds, chl holds");
}

TEST_F(Deployed, JolteonRaisesNoAlarmInRandomRuns) {
  EXPECT_EQ(verdicts_of("fuzz --protocol deployed-jolteon --restarts 3 --views 8 --runs 5000", 0),
            "safety not-found, chl not-found, synchrony not-found");
}

TEST_F(Deployed, BugsThatNeedARestartAreFound) {
  expect_found("forget-vote-on-restart", "safety", "--views 8 --restarts 1");
  expect_found("view-from-qc-on-restart", "synchrony", "--views 8 --restarts 3");
}

TEST_F(Deployed, ATimeoutThatIsSentOnceLeavesARunStuck) {
  expect_found("timeout-sent-once", "synchrony");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "No view timer is set again.",
                      story_of("timeout-sent-once.json"));
}

TEST_F(Deployed, AStrictCheckFailsOnAStuckRun) {
  const nlohmann::json synchrony =
      report_of(
          "check --protocol deployed-jolteon --mutate timeout-sent-once --views 1 --strict "
          "--long-runs 500",
          1)
          .at("properties")
          .back();
  EXPECT_EQ(synchrony.at("name"), "synchrony");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "The network heals",
                      story_of(synchrony.at("beyond_bounds").at("trace")));
}

TEST_F(Deployed, HabitsThatCostLivenessAreFound) {
  for (const char* mutation : {"drop-late-blocks", "drop-early-votes", "silent-on-reported-qc"})
    expect_found(mutation, "chl");
}

// The search delivers no vote early, so it is the audit that has to stop a "holds".
TEST_F(Deployed, DroppingEarlyVotesCostsAPremise) {
  const nlohmann::json report = report_of(
      "check --protocol deployed-jolteon --mutate drop-early-votes --property chl --views 3", 1);
  const nlohmann::json& assumptions = report.at("assumptions");
  const auto premise = std::ranges::find_if(assumptions, [](const nlohmann::json& one) {
    return one.at("name") == "idle-mail-does-no-harm";
  });
  ASSERT_NE(premise, assumptions.end());
  EXPECT_EQ(premise->at("status"), "withdrawn");
  EXPECT_TRUE(premise->contains("advice"));
}

// The file stands for those that users have kept. It is never regenerated.
TEST_F(Deployed, AStuckRunOfFormatTwoStaysReadable) {
  const std::string file = shell_quoted(BEEGEES_SOURCE_DIR "/tests/deployed/stuck-v2.json");
  EXPECT_EQ(verdicts_of("replay --property synchrony " + file, 1), "synchrony violated");
  const std::string story = story_of(file);
  EXPECT_PRED_FORMAT2(testing::IsSubstring,
                      "The restart changes \"view\" from 2 to 1.\nThen    The network heals",
                      story);
  EXPECT_PRED_FORMAT2(testing::IsSubstring,
                      "Replica 2 times out in view 1 again.\n          No New-view is sent.",
                      story);
}

}  // namespace
}  // namespace beegees
