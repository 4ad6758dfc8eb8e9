#include "tests/export/samples.hpp"
#include "tests/support/shell.hpp"

namespace beegees {
namespace {

class ExportCommand : public testing::Test {
 protected:
  ExportCommand() {
    std::filesystem::copy(source_file("traces/corpus/fork-by-equivocation.json"),
                          shell.path("fork.json"));
    std::filesystem::copy(source_file("tests/twins/two-twins.json"), shell.path("twins.json"));
  }

  std::string content(std::string_view name) const { return read_file(shell.path(name)); }

  void expect_refusal(const std::string& arguments, std::string_view cause) const {
    const Shell::Result result = shell.beegees("export " + arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_TRUE(contains(result.err, cause));
    EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << result.err;
    EXPECT_EQ(result.out, "");
  }

  Shell shell;
};

TEST_F(ExportCommand, WritesEachFormatToAFileOrToStandardOutput) {
  const std::vector<std::pair<std::string, std::string>> formats{
      {"text", "violates safety"}, {"scenario", "beegees-scenario"},
      {"trace", "beegees-trace"},  {"html", "<!DOCTYPE html>"},
      {"itf", "beegees-itf/2"},    {"itf-1", "beegees-itf/1"},
      {"itf-3", "beegees-itf/3"},  {"dot", "digraph"}};
  for (const std::string input : {"fork.json", "twins.json"}) {
    for (const auto& [format, sign] : formats) {
      std::string command = "export ";
      command.append(input).append(" --to ").append(format);
      EXPECT_EQ(shell.beegees(command + " -o out --force").status, 0) << command;
      EXPECT_TRUE(contains(content("out"), sign));
      EXPECT_EQ(shell.beegees(command).out, content("out"));
    }
  }
}

TEST_F(ExportCommand, TakesTheFormatFromTheNameOfTheOutput) {
  EXPECT_EQ(shell.beegees("export fork.json -o fork.itf.json").status, 0);
  EXPECT_EQ(content("fork.itf.json"), shell.beegees("export fork.json --to itf").out);
  EXPECT_EQ(shell.beegees("export fork.json").out, shell.beegees("export fork.json --to text").out);
  expect_refusal("fork.json -o other.json", "add --to");
}

TEST_F(ExportCommand, PicksAScenarioAProtocolAndALastView) {
  const auto shows_a_fork = [&](const std::string& arguments) {
    const Shell::Result result = shell.beegees("export --to dot " + arguments);
    EXPECT_EQ(result.status, 0) << result.err;
    return result.out.find("safety is violated") != std::string::npos;
  };
  EXPECT_TRUE(shows_a_fork("twins.json"));
  EXPECT_FALSE(shows_a_fork("twins.json --scenario 1"));
  EXPECT_FALSE(shows_a_fork("fork.json --until 4"));
  EXPECT_FALSE(shows_a_fork("fork.json --protocol beegees"));
}

TEST_F(ExportCommand, ATraceOfTheViewsEngineAsAScenarioReplaysToTheSameViolation) {
  const char* lasso =
      "--protocol hotstuff --property progress --crashed 1 --leaders round-robin --gst 1 "
      "--views unbounded";
  for (const std::string search : {
           "--protocol beegees-paper --property unique-qc",
           "--protocol beegees-paper --property ahl --leaders rotating --gst 1 --views 5",
           "--byzantine 2 --property safety",
           "--protocol jolteon --property ahl --crashed 1 --gst 1",
           lasso,
       }) {
    SCOPED_TRACE(search);
    ASSERT_EQ(shell.beegees("check --engine views --force --trace-out found.json " + search).status,
              1);
    ASSERT_EQ(shell.beegees("export found.json --to scenario --force -o kept.json").status, 0);
    const std::string found = violations_of(replay_file(shell.path("found.json")).trace);
    EXPECT_NE(found, "");
    EXPECT_EQ(violations_of(replay_file(shell.path("kept.json")).trace), found);
  }
}

TEST_F(ExportCommand, ReplacesAKeptRunOnlyWhenAsked) {
  const std::string before = content("fork.json");
  expect_refusal("fork.json --to html -o fork.json", "--force");
  expect_refusal("fork.json --to trace -o twins.json", "--force");
  EXPECT_EQ(content("fork.json"), before);

  EXPECT_EQ(shell.beegees("export fork.json -o page.html").status, 0);
  EXPECT_EQ(shell.beegees("export twins.json -o page.html").status, 0);
  EXPECT_EQ(shell.beegees("export fork.json --to trace -o fork.json --force").status, 0);
  EXPECT_NE(content("fork.json"), before);
  EXPECT_EQ(shell.beegees("export fork.json --to trace -o fork.json").status, 0);
}

TEST_F(ExportCommand, BadInputGetsOneLineAndWritesNothing) {
  expect_refusal("fork.json --to htlm -o out", "'html'");
  expect_refusal("missing.json --to html -o out", "missing.json");
  expect_refusal("twins.json --scenario 3 --to html -o out", "2 scenarios");
  expect_refusal("fork.json --to html -o nowhere/out", "nowhere");
  EXPECT_FALSE(std::filesystem::exists(shell.path("out")));
}

}  // namespace
}  // namespace beegees
