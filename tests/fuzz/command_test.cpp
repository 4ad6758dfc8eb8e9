#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/shell.hpp"

namespace beegees {
namespace {

TEST(FuzzCommand, ReportsItsShareOfTheRunsAndWhatTheyDid) {
  const auto result = Shell().beegees("fuzz --runs 1000 --shard 2/4 --seed 9 --views 12 --json");
  ASSERT_EQ(result.status, 0) << result.err;
  const auto report = nlohmann::json::parse(result.out);
  EXPECT_EQ(report["runs"], 250);
  EXPECT_EQ(report["shard"], "2/4");
  EXPECT_EQ(report["seed"], 9);
  for (const char* kind : {"committed", "forked", "materialized"}) {
    EXPECT_GT(report["runs_that"][kind], 0) << kind;
  }
  ASSERT_EQ(report["properties"].size(), 3U);
  for (const auto& property : report["properties"]) {
    EXPECT_EQ(property["verdict"], "not-found");
    EXPECT_GT(report["runs_that"]["tested"][property["name"].get<std::string>()], 0);
  }
}

TEST(FuzzCommand, SavesAFailureAsAnOrdinaryTrace) {
  const Shell shell;
  const auto found =
      shell.beegees("fuzz --mutate small-quorum --property safety --json --trace-out fork.json");
  ASSERT_EQ(found.status, 1) << found.err;
  const auto replayed = shell.beegees("replay fork.json --property safety --json");
  ASSERT_EQ(replayed.status, 1) << replayed.err;
  EXPECT_EQ(nlohmann::json::parse(replayed.out)["properties"][0]["views"],
            nlohmann::json::parse(found.out)["properties"][0]["views"]);
}

TEST(FuzzCommand, ANamedPropertyThatIsNeverTestedIsInconclusive) {
  EXPECT_EQ(Shell().beegees("fuzz --runs 100 --gst never --property ahl").status, 3);
}

TEST(FuzzCommand, ACampaignOfNoRunsIsInconclusive) {
  EXPECT_EQ(Shell().beegees("fuzz --max-time 0").status, 3);
  EXPECT_EQ(Shell().beegees("fuzz --max-time 0 --timed").status, 3);
}

TEST(FuzzCommand, ATimeLimitedCampaignIsReproducedByItsCountOfRuns) {
  const Shell shell;
  nlohmann::json first{{"runs", 0}};
  // A busy machine may start no run in the time.
  for (double limit = 0.2; first["runs"] == 0 && limit < 60; limit *= 2) {
    const std::string flags =
        "--runs 900000 --shard 2/3 --json --max-time=" + std::to_string(limit);
    first = nlohmann::json::parse(shell.beegees("fuzz " + flags).out);
  }
  ASSERT_GT(first["runs"], 0);
  const std::string again = first["reproduce"];
  EXPECT_EQ(again.find("--max-time"), std::string::npos) << again;
  auto second = nlohmann::json::parse(shell.run(again).out);
  first.erase("seconds");
  second.erase("seconds");
  EXPECT_EQ(first, second);
}

TEST(FuzzCommand, BadArgumentsGetOneLineThatNamesThem) {
  const Shell shell;
  for (const auto& [arguments, name] :
       std::vector<std::pair<std::string, std::string>>{{"--shard 0/4", "--shard"},
                                                        {"--shard 5/4", "--shard"},
                                                        {"--shard 4", "--shard"},
                                                        {"--shard 1/x", "--shard"},
                                                        {"--shard 1/4 --runs 3", "--runs"},
                                                        {"--runs 0", "--runs"},
                                                        {"--timed --unguided", "--unguided"},
                                                        {"--views unbounded", "--views"},
                                                        {"--property progress", "progress"}}) {
    const auto result = shell.beegees("fuzz " + arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_NE(result.err.find(name), std::string::npos) << result.err;
    EXPECT_EQ(result.err.find('\n'), result.err.size() - 1) << result.err;
  }
}

}  // namespace
}  // namespace beegees
