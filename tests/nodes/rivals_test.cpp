// The built-in nodes, through the command line.

#include <fmt/format.h>

#include "tests/nodes/nodes.hpp"

namespace beegees::nodes {
namespace {

using Rivals = Programs;

TEST_F(Rivals, RaiseNoAlarmAndGetSomewhere) {
  for (const auto& [node, labels] : std::map<std::string, std::vector<std::string>>{
           {"simplex", {"Finalization", "Nullification", "GetCertificates", "Blocks"}},
           {"monadbft", {"TC proposal", "Reproposal", "NEC proposal", "Blocks"}}}) {
    const nlohmann::json report = report_of("fuzz --runs 384 --restarts 2 --protocol " + node, 0);
    for (const std::string& label : labels)
      EXPECT_GT(report["runs_that"]["sent"].value(label, 0), 0) << label;
    ASSERT_EQ(report["properties"].size(), 3U);
    for (const auto& property : report["properties"]) EXPECT_EQ(property["verdict"], "not-found");
    run("fuzz --runs 32 --weights 2,1,1,1,2 --protocol " + node, 0);
  }
}

// Each request of Simplex gets many replies, and with more replicas there are more of them.
TEST_F(Rivals, TheAdversaryMakesNoStormOfItsOwn) {
  run("fuzz --protocol simplex --replicas 10 --property progress --runs 128", 0);
}

TEST_F(Rivals, AForkIsJudgedAsRecordedUnlessOtherRulesAreAskedFor) {
  run("fuzz --protocol simplex --mutate finalize-after-nullify --trace-out t.json", 1);
  EXPECT_EQ(file("t.json")["mutations"][0], "finalize-after-nullify");
  EXPECT_HAS(run("replay t.json", 1).out, "run simplex with finalize-after-nullify");
  run("replay t.json --rules-changed", 1);
  EXPECT_HAS(run("replay t.json --protocol simplex", 0).out, "the attack no longer works");
  run("replay t.json --mutate gap-unchecked", 0);
  EXPECT_HAS(run("replay t.json --protocol jolteon", 2).err, "jolteon is a chained protocol");
  run("export t.json -o t.html", 0);
}

TEST_F(Rivals, ABlockAcrossAnOpenGapIsFound) {
  run("fuzz --protocol simplex --mutate gap-unchecked --property safety --views 6", 1);
}

TEST_F(Rivals, CheckAndProvePointToFuzz) {
  for (const std::string command : {"check", "prove"}) {
    EXPECT_EQ(run(command + " --protocol Simplex", 2).err,
              "beegees: simplex is a node, which only random runs can test: use 'fuzz --protocol "
              "simplex'\n");
  }
  EXPECT_HAS(run("fuzz --protocol monad-bf", 2).err, "did you mean 'monadbft'");
  EXPECT_HAS(run("fuzz --protocol simplex --mutate gap", 2).err, "gap-unchecked");
  EXPECT_HAS(run("fuzz --protocol simplex --timed", 2).err, "not for nodes");
  EXPECT_HAS(run("simulate --protocol simplex --view-timer 3", 2).err, "its own timers");
}

TEST_F(Rivals, ListSaysWhichCommandsTakeEach) {
  EXPECT_HAS(run("list", 0).out,
             "Protocols for fuzz, replay, export, simulate, compare:\n  simplex");
  const nlohmann::json protocols = report_of("list", 0)["protocols"];
  EXPECT_EQ(protocols.front()["commands"][0], "check");
  EXPECT_EQ(protocols.back()["commands"][0], "fuzz");
}

// With δ = 50 ms, a request waits 2δ for the next proposal. Simplex commits that 3δ later, and
// MonadBFT 5δ.
TEST_F(Rivals, SimulateGivesTheLatenciesAndMessagesThatTheRulesImply) {
  const auto simulated = [&](const std::string& flags) {
    return report_of("simulate --samples 40 --leaders round-robin --protocol " + flags, 0);
  };
  const nlohmann::json simplex = simulated("simplex --byzantine 0");
  EXPECT_EQ(simplex["latency_ms"]["p50"], 250);
  EXPECT_EQ(simplex["latency_views"]["p50"], 2);
  // The block, and then two votes and two certificates from each of 4 replicas to 3 others.
  EXPECT_NEAR(simplex["words_per_view"]["fast"]["messages"], 3 + 4 * 4 * 3, 1);
  const nlohmann::json monad = simulated("monadbft --byzantine 0");
  EXPECT_EQ(monad["latency_ms"]["p50"], 350);
  EXPECT_EQ(monad["latency_views"]["p50"], 3);

  // Each crashed leader costs one timer, of 2Δ or of 7Δ.
  EXPECT_NEAR(simulated("simplex --crashed 1")["latency_ms"]["max"], 2300, 100);
  EXPECT_NEAR(simulated("monadbft --crashed 1")["latency_ms"]["max"], 7500, 100);
  EXPECT_EQ(simulated("monadbft --byzantine 1")["uncommitted"], 0);
}

TEST_F(Rivals, CompareHasAColumnForANode) {
  const std::string table = run("compare --protocol monadbft --runs 300 --samples 50", 0).out;
  for (const char* line :
       {"| Sequentiality              | yes", "| AHL                        | n/a",
        "| Phases                     | 2", "| No faults: latency, ms     | 350"})
    EXPECT_HAS(table, line);
}

}  // namespace
}  // namespace beegees::nodes
