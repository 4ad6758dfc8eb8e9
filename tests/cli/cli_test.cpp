// The program as users and their scripts see it.

#include <sys/wait.h>

#include <sstream>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/xml_parser.hpp>

#include "tests/replay/helpers.hpp"
#include "traces/io/text.hpp"

namespace beegees {
namespace {

/// Runs the program in a folder that holds fork.json and withheld.json.
class Cli : public testing::Test {
 protected:
  Cli() {
    write_file(folder / "fork.json", corpus_text("fork-by-equivocation"));
    write_file(folder / "withheld.json", corpus_text("commit-withheld"));
  }

  int shell(const std::string& command) {
    const std::string line = "cd " + shell_quoted(folder.path().string()) + " && (" + command +
                             ") >" + shell_quoted((streams_ / "out").string()) + " 2>" +
                             shell_quoted((streams_ / "err").string());
    const int status = std::system(line.c_str());
    out = read_file(streams_ / "out");
    err = read_file(streams_ / "err");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  int run(const std::string& arguments) { return shell(program() + " " + arguments); }
  static std::string program() { return shell_quoted(BEEGEES_BINARY); }

  /// The rest of the line of standard output that has `label`.
  std::string after(std::string_view label) const {
    const std::string rest = out.substr(out.find(label)).substr(label.size());
    return rest.substr(0, rest.find('\n'));
  }

  /// "safety failure, ahl skipped", from a real XML parser.
  std::string junit_cases() const {
    std::istringstream xml(read_file(folder / "junit.xml"));
    boost::property_tree::ptree tree;
    boost::property_tree::read_xml(xml, tree);
    std::string cases;
    for (const auto& suite : tree.get_child("testsuites")) {
      for (const auto& [tag, test] : suite.second) {
        if (tag != "testcase") continue;
        cases += (cases.empty() ? "" : ", ") + test.get<std::string>("<xmlattr>.name");
        if (test.back().first != "system-out") cases += " " + test.back().first;
      }
    }
    return cases;
  }

  ScratchFolder folder;
  std::string out;
  std::string err;

 private:
  ScratchFolder streams_;
};

const char* const failing_check = "check --protocol jolteon --property sequentiality --views 3";

TEST_F(Cli, EveryCommandHasHelpWithExamples) {
  ASSERT_EQ(run("--help"), 0);
  const std::string overview = out;
  for (const std::string command :
       {"check", "fuzz", "replay", "export", "simulate", "compare", "list"}) {
    EXPECT_TRUE(contains(overview, "\n  " + command + " "));
    EXPECT_EQ(run(command + " --help"), 0);
    EXPECT_TRUE(contains(out, "Examples:\n  beegees " + command));
  }
  EXPECT_EQ(run("--version"), 0);
  EXPECT_TRUE(out.starts_with("beegees ") && std::isdigit(out.at(8)) != 0) << out;
}

TEST_F(Cli, ListHasALineForEachName) {
  EXPECT_EQ(run("list"), 0);
  for (const auto* name : {"beegees-paper", "hotstuff", "unique-qc", "small-quorum"}) {
    EXPECT_TRUE(contains(out, "\n  " + std::string(name) + "  "));
  }
  EXPECT_EQ(run("list --json"), 0);
  EXPECT_EQ(json::Document("out", out).root().at("protocols").items().front().at("name").text(),
            "beegees");
}

TEST_F(Cli, BadInputGetsOneLineAndExitCodeTwo) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "no command"},
      {"chekc", "did you mean 'check'?"},
      {"--views 3", "a command comes before '--views'"},
      {"check --veiws 3", "did you mean '--views'?"},
      {"check --protocol begees", "did you mean 'beegees'?"},
      {"check --property saftey", "did you mean 'safety'?"},
      {"check --mutate small-quorom", "did you mean 'small-quorum'?"},
      {"check --expect-violation alh", "did you mean 'ahl'?"},
      {"check --leaders roundrobbin", "did you mean 'round-robin'?"},
      {"check --leaders 0,,1", "--leaders: expected a whole number"},
      {"check --leaders 0,4", "names replica 4"},
      {"check --views", "--views needs a value"},
      {"check --view 3", "did you mean '--views'?"},
      {"check --json=no", "--json takes no value"},
      {"check -x", "unknown flag '-x'"},
      {"export fork.json -o", "-o needs a value"},
      {"export fork.json fork.json", "unexpected argument 'fork.json'"},
      {"replay -- --json", "cannot read --json"},
      {"check --views 0", "--views: must be at least 1"},
      {"check --views=-1", "--views: expected a whole number"},
      {"check --views 3 --views 4", "--views: given more than once"},
      {"check --replicas 99999999999999999999", "above the limit of 256"},
      {"check --max-memory lots", "expected a size"},
      {"check --max-time nan", "--max-time: expected a number"},
      {"check stray", "unexpected argument 'stray'"},
      {"check --junit no/folder.xml", "cannot write no/folder.xml"},
      {"check --trace-out .", "Is a directory"},
      {"replay", "FILE is required"},
      {"replay --junit fork.json withheld.json", "would replace fork.json"},
      {"check --graph fork.json", "would replace fork.json"},
      {"simulate --csv fork.json", "would replace fork.json"},
      {"check --junit \"$PWD/t\" --trace-out t", "--junit and --trace-out name the same file"},
      {"replay missing.json", "cannot read missing.json"},
      {"replay fork.json withheld.json --protocol x", "unknown protocol"},
      {"replay fork.json --scenario 2", "only one run"},
  };
  for (const auto& [arguments, message] : cases) {
    EXPECT_EQ(run(arguments), 2) << arguments;
    EXPECT_TRUE(contains(err, message)) << arguments;
    EXPECT_EQ(std::ranges::count(err, '\n'), 1) << err;
    EXPECT_EQ(out, "") << arguments;
  }
}

TEST_F(Cli, TheExitCodeFollowsTheVerdicts) {
  EXPECT_EQ(run("replay fork.json"), 1);
  EXPECT_EQ(run("replay - < fork.json"), 1);
  EXPECT_EQ(run("replay fork.json --until 4"), 0);
  EXPECT_EQ(run("replay --json= --until= 4 -- fork.json --"), 0);
  EXPECT_EQ(run("replay fork.json --protocol beegees"), 0);
  EXPECT_TRUE(contains(out, "the attack no longer works"));
  EXPECT_EQ(run("replay fork.json --property ahl"), 3);
  EXPECT_EQ(run("replay fork.json --property progress"), 3);
  EXPECT_EQ(run("replay fork.json --expect-violation unique-qc"), 0);
  EXPECT_EQ(run("replay fork.json --expect-violation ahl"), 1);
  EXPECT_EQ(run("replay fork.json withheld.json --expect-violation safety"), 1);
  EXPECT_EQ(run("check --views 1 --long-runs 0 --property ahl"), 3);
  EXPECT_EQ(run("check --views 1 --long-runs 0 --expect-violation safety"), 1);
  EXPECT_EQ(run("check --views 1 --long-runs 0 --byzantine 2"), 0);
  EXPECT_TRUE(contains(err, "warning: 2 of 4 replicas are faulty"));
}

TEST_F(Cli, ReplayGivesBlocksAndCommitsAsJson) {
  EXPECT_EQ(run("replay fork.json --json"), 1);
  const json::Document report("out", out);
  const json::Value root = report.root();
  EXPECT_EQ(root.at("protocol").text(), "beegees-paper");
  EXPECT_GT(root.at("states").number(), 0U);
  EXPECT_TRUE(root.find("seconds"));
  const json::Value safety = root.at("properties").items().front();
  EXPECT_EQ(safety.at("verdict").text(), "violated");
  EXPECT_EQ(safety.at("views").number(), 5U);
  const json::Value block = root.at("blocks").items().at(3);
  EXPECT_EQ(block.at("name").text() + block.at("parent").text() + block.at("qc").text(),
            "Y2Y1genesis");
  EXPECT_EQ(block.at("voters").items().size(), 2U);
  EXPECT_EQ(root.at("committed").members().size(), 3U);
  EXPECT_EQ(root.at("committed").at("1").items().at(0).text(), "X1");
}

TEST_F(Cli, AFolderIsRunWholeDespiteABadFile) {
  write_file(folder / "bad.json", "{");
  write_file(folder / "notes.txt", "not a run");
  EXPECT_EQ(run("replay . --junit junit.xml"), 2);
  EXPECT_TRUE(contains(err, "./bad.json:1:2: the file ends too early"));
  EXPECT_TRUE(
      contains(out, "./fork.json: violates safety in view 5\n./withheld.json: violates ahl"));
  EXPECT_EQ(junit_cases(),
            "input error, safety failure, sequentiality skipped, ahl skipped, "
            "safety skipped, sequentiality, ahl failure");
}

TEST_F(Cli, AFailurePrintsCommandsThatReproduceIt) {
  ASSERT_EQ(run(std::string(failing_check) + " --trace-out \"it's here.json\""), 1);
  const std::string explanation = after("This violates");
  for (const std::string& command : {after("Reproduce: "), after("To see it again: ")}) {
    EXPECT_EQ(shell(command), 1) << command;
    EXPECT_TRUE(contains(out, "This violates" + explanation));
  }
}

TEST_F(Cli, AnEarlierCounterexampleIsNeverLost) {
  const std::string usual = "counterexample-jolteon-sequentiality";
  write_file(folder / (usual + ".json"), "earlier");
  EXPECT_EQ(run(failing_check), 1);
  EXPECT_EQ(read_file(folder / (usual + ".json")), "earlier");
  const std::string trace = read_file(folder / (usual + "-2.json"));

  EXPECT_EQ(run(std::string(failing_check) + " --trace-out fork.json"), 1);
  EXPECT_EQ(read_file(folder / "fork.json"), trace);
  EXPECT_EQ(read_file(folder / "fork.earlier.json"), corpus_text("fork-by-equivocation"));

  EXPECT_EQ(run(std::string(failing_check) + " --trace-out withheld.json --force"), 1);
  EXPECT_EQ(read_file(folder / "withheld.json"), trace);
  EXPECT_FALSE(std::filesystem::exists(folder / "withheld.earlier.json"));
}

TEST_F(Cli, StandardOutputAsAFileIsAppendedTo) {
  write_file(folder / "log", "earlier\n");
  EXPECT_EQ(run(std::string(failing_check) + " --junit /dev/stdout --trace-out log >>log"), 1);
  const std::string log = read_file(folder / "log");
  EXPECT_TRUE(log.starts_with("earlier\n"));
  for (const auto* part : {"<testsuites", "beegees-trace", "Reproduce: "}) {
    EXPECT_TRUE(contains(log, part));
  }
  EXPECT_EQ(log.find("Saved."), std::string::npos);
}

TEST_F(Cli, JUnitFailsJustWhenTheExitCodeDoes) {
  EXPECT_EQ(run(std::string(failing_check) + " --junit junit.xml --json"), 1);
  EXPECT_EQ(junit_cases(), "sequentiality failure");
  const json::Document report("out", out);
  const std::string trace = report.root().at("properties").items().front().at("trace").text();
  EXPECT_TRUE(std::filesystem::exists(folder / trace));

  EXPECT_EQ(run(std::string(failing_check) + " --junit junit.xml --expect-violation sequentiality"),
            0);
  EXPECT_EQ(junit_cases(), "sequentiality");
  EXPECT_EQ(run("check --views 1 --long-runs 0 --property ahl --junit junit.xml"), 3);
  EXPECT_EQ(junit_cases(), "ahl error");
}

TEST_F(Cli, NamesFromAFileStayText) {
  std::string text =
      replaced(corpus_text("fork-by-equivocation"), "One Byz", R"(\u001b]0;x\u0007 )");
  write_file(folder / "odd.json", replaced(text, "Y5", R"(</failure>]]>&\u001b[2J\u009b)"));
  for (const auto* flags : {"--junit junit.xml", "--json"}) {
    EXPECT_EQ(run(std::string("replay odd.json ") + flags), 1);
    EXPECT_EQ(out.find_first_of("\x1b\x07\x9b"), std::string::npos);
  }
  EXPECT_EQ(junit_cases(), "safety failure, sequentiality skipped, ahl skipped");
}

// script(1) gives the program a terminal.
TEST_F(Cli, ColourIsOnlyForATerminalThatWantsIt) {
  const auto is_coloured = [&](const std::string& environment) {
    shell(environment + " script -qec " + shell_quoted(program() + " replay fork.json") +
          " /dev/null </dev/null");
    EXPECT_TRUE(contains(out, "This violates safety"));
    return out.find('\x1b') != std::string::npos;
  };
  EXPECT_TRUE(is_coloured("TERM=xterm NO_COLOR="));
  EXPECT_FALSE(is_coloured("TERM=xterm NO_COLOR=1"));
  EXPECT_FALSE(is_coloured("TERM=dumb NO_COLOR="));
}

TEST_F(Cli, AReportThatCannotBeWrittenIsNoSuccess) {
  EXPECT_EQ(run("replay fork.json --until 1 >/dev/full"), 2);
  EXPECT_TRUE(contains(err, "cannot write to standard output"));
  EXPECT_EQ(run("replay fork.json --junit /dev/full"), 2);
  EXPECT_TRUE(contains(out, "This violates safety"));
}

TEST_F(Cli, NoStaleJUnitFileSurvivesAFailureToPrint) {
  EXPECT_EQ(run(std::string(failing_check) + " --junit junit.xml >/dev/full"), 2);
  EXPECT_EQ(junit_cases(), "sequentiality failure");
}

}  // namespace
}  // namespace beegees
