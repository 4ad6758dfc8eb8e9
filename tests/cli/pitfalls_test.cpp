// Commands that are easy to get wrong, and machines that fall short.

#include "checker/report/suite.hpp"
#include "checker/search/budget.hpp"
#include "checker/support/cut_short.hpp"
#include "tests/replay/helpers.hpp"
#include "tests/support/shell.hpp"

namespace beegees {
namespace {

struct CliPitfall : testing::Test {
  CliPitfall() { write_file(shell.path("fork.json"), corpus_text("fork-by-equivocation")); }

  /// Replays a scenario with these keys, and then with the flags that the refusal advises.
  std::string advice_for(const std::string& keys) const {
    const std::string views = R"(
        {"leader": 0, "proposals": [{"name": "A", "to": [0, 1, 2, 3]}]},
        {"leader": 1, "proposals": [{"name": "B", "to": [0, 1, 2, 3]}]},
        {"leader": 2, "proposals": [{"name": "C", "to": [0, 1, 2, 3]}]})";
    write_file(shell.path("theirs.json"), scenario_of(keys, views));
    const Shell::Result refused = shell.beegees("replay theirs.json");
    EXPECT_EQ(refused.status, 2);
    EXPECT_EQ(shell.beegees("export theirs.json").err, refused.err);
    const std::string flags = refused.err.substr(refused.err.find(" add --") + 5);
    const Shell::Result advised = shell.beegees("replay theirs.json " + flags);
    EXPECT_EQ(advised.status, 0) << advised.err;
    return flags.substr(0, flags.size() - 1);
  }

  Shell shell;
};

TEST_F(CliPitfall, AGstBeyondTheLastViewGetsAWarning) {
  for (const auto& [command, status] :
       {std::pair{"check --max-time 0", 3}, std::pair{"fuzz --runs 20", 0}}) {
    const Shell::Result late = shell.beegees(std::string(command) + " --views 1 --gst 2");
    EXPECT_EQ(late.status, status);
    EXPECT_TRUE(contains(late.err, "warning: --gst 2 is beyond --views 1"));
  }
  EXPECT_EQ(shell.beegees("fuzz --runs 20 --views 2 --gst 2").err, "");
  EXPECT_EQ(shell.beegees("check --max-time 0 --views unbounded --gst 9").err, "");
}

TEST_F(CliPitfall, ASizeWithoutAUnitIsSaidToBeInBytes) {
  const Shell::Result bare = shell.beegees("fuzz --runs 2 --max-memory 512");
  EXPECT_EQ(bare.status, 0);
  EXPECT_TRUE(contains(bare.err, "--max-memory 512 is in bytes; for mebibytes, write 512M"));
  for (const std::string size : {"512K", "512B", "536870912"})
    EXPECT_EQ(shell.beegees("fuzz --runs 2 --max-memory " + size).err, "") << size;
}

TEST_F(CliPitfall, AMemoryLimitIsReportedInAUnitThatFitsIt) {
  for (const auto& [bytes, words] :
       {std::pair{512U, "limit of 512 bytes"}, std::pair{512U << 10, "limit of 512 KiB"}}) {
    search::Budget budget(bytes);
    budget.poll(0, {});
    try {
      budget.check();
      ADD_FAILURE() << "this process fits in " << bytes;
    } catch (const CutShort& reason) {
      EXPECT_TRUE(contains(reason.what(), words));
    }
  }
}

TEST_F(CliPitfall, AFileFromAnotherCheckerSaysHowToRunItHere) {
  EXPECT_EQ(advice_for(R"("violates": ["mine"],)"), "--property safety");
  EXPECT_EQ(advice_for(R"("violates": ["mine", "unique-qc"],)"), "--property unique-qc");
  EXPECT_EQ(advice_for(R"("protocol": "jolteon", "mutations": ["mine", "vote-twice"],)"),
            "--protocol jolteon --mutate vote-twice");
  EXPECT_EQ(advice_for(R"("protocol": "mine", "mutations": ["mine"], "violates": ["mine"],)"),
            "--protocol beegees --property safety");
}

TEST_F(CliPitfall, RunningOutOfMemoryNamesTheFileAndIsInconclusive) {
#ifdef BEEGEES_SANITIZED
  GTEST_SKIP() << "a sanitizer needs more address space";
#endif
  const std::string limited = "ulimit -v 100000 && " + shell_quoted(BEEGEES_BINARY);
  write_file(shell.path("big.json"), "{");
  std::filesystem::resize_file(shell.path("big.json"), 200'000'000);

  for (const char* command :
       {" replay big.json", " replay big.json --expect-violation safety", " export big.json"}) {
    const Shell::Result result = shell.run(limited + command);
    EXPECT_EQ(result.status, 3) << command;
    EXPECT_TRUE(contains(result.err, "big.json: out of memory"));
  }
  const Shell::Result both = shell.run(limited + " replay big.json fork.json --junit report.xml");
  EXPECT_EQ(both.status, 1);
  EXPECT_TRUE(contains(both.out, "fork.json: violates safety"));
  EXPECT_TRUE(contains(read_file(shell.path("report.xml")), "big.json: out of memory"));
}

TEST_F(CliPitfall, NothingHoldsForAFileThatWasNotRunToItsEnd) {
  report::Suite suite{"twins.json", {{"safety", Verdict::holds}, {"ahl", Verdict::violated}}};
  suite.fail("out of memory", report::ExitCode::inconclusive);
  EXPECT_EQ(suite.results[0].verdict, Verdict::incomplete);
  EXPECT_EQ(suite.results[1].verdict, Verdict::violated);
}

}  // namespace
}  // namespace beegees
