// The nodes of docs/examples/, as they are and with the slips of slips.tsv.

#include <sstream>

#include <fmt/format.h>

#include "tests/nodes/nodes.hpp"

namespace beegees::nodes {
namespace {

struct ExampleNodes : Programs {
  /// Returns the flag for the node with that slip.
  std::string expect_to_find(const std::string& name, const std::string& flags = "") const {
    const std::string table = "\n" + read_file(BEEGEES_SOURCE_DIR "/tests/nodes/slips.tsv");
    std::istringstream row(table.substr(table.find("\n" + name + "\t") + 1));
    std::array<std::string, 5> cells;
    for (std::string& cell : cells) std::getline(row, cell, &cell == &cells.back() ? '\n' : '\t');
    const auto& [slip, original, property, needs, edit] = cells;
    std::string program = example(original, edit);
    run(fmt::format("fuzz --expect-violation {0} --property {0} {1} {2} --trace-out t.json{3}",
                    property, needs, flags, program),
        0);
    if (property == "safety") {
      EXPECT_LE(file("t.json")["events"].size(), 60U) << slip;
    }
    EXPECT_EQ(run("replay t.json" + program, 1).out.find("departs"), std::string::npos) << slip;
    EXPECT_HAS(run("replay t.json" + example(original), 0).out, "the attack no longer works");
    return program;
  }
};

TEST_F(ExampleNodes, RaiseNoAlarmAndGetSomewhere) {
  for (const std::string name : {"jolteon.py", "simplex.js"}) {
    const nlohmann::json runs_that = report_of(
        "fuzz --runs 24 --restarts 2 --weights 2,1,1,1,2" + example(name), 0)["runs_that"];
    for (const char* milestone : {"committed", "timed_out", "restarted"})
      EXPECT_GT(runs_that[milestone], 0) << name << " " << milestone;
    EXPECT_GT(runs_that["tested"]["progress"], 0) << name;
  }
}

TEST_F(ExampleNodes, ASeedGivesTheSameResultAndTraceOnAnyThreads) {
  const std::string program = expect_to_find("finalize-after-skip", "--threads 1");
  const std::string trace = read_file(shell.path("t.json"));
  run("fuzz --property safety --threads 3 --trace-out t.json" + program, 1);
  EXPECT_EQ(read_file(shell.path("t.json")), trace);
}

TEST_F(ExampleNodes, AStallIsFoundAndEndsWithWhereEachReplicaIs) {
  expect_to_find("tc-not-passed-on", "--progress-time 80");
  const std::string story = run("replay t.json", 1).out;
  EXPECT_HAS(story, "steps with nothing new.");
  EXPECT_HAS(story, "in view 2, at height 0.");
  EXPECT_LT(std::ranges::count(story, '\n'), 70) << story;
}

TEST_F(ExampleNodes, JolteonLosesAnHonestBlockToTheNextLeader) {
  EXPECT_HAS(run("fuzz --property sequentiality --runs 8" + example("jolteon.py"), 1).out,
             "does not extend the honest block");
}

TEST_F(ExampleNodes, DISABLED_SlowEachSlipIsFound) {
  std::istringstream table(read_file(BEEGEES_SOURCE_DIR "/tests/nodes/slips.tsv"));
  for (std::string row; std::getline(table, row);)
    expect_to_find(row.substr(0, row.find('\t')), "--runs 50000");
}

}  // namespace
}  // namespace beegees::nodes
