// The JUnit reports of one job, as GitLab merges them.

#include <set>
#include <sstream>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/xml_parser.hpp>

#include "checker/report/suite.hpp"
#include "tests/replay/helpers.hpp"
#include "tests/support/shell.hpp"

namespace beegees {
namespace {

struct JUnit : testing::Test {
  JUnit() { write_file(shell.path("fork.json"), corpus_text("fork-by-equivocation")); }

  /// The one suite of a command's report.
  boost::property_tree::ptree suite_of(const std::string& command) const {
    std::filesystem::remove(shell.path("report.xml"));
    shell.beegees(command + " --junit report.xml");
    std::istringstream xml(read_file(shell.path("report.xml")));
    boost::property_tree::ptree tree;
    boost::property_tree::read_xml(xml, tree);
    EXPECT_EQ(tree.get<double>("testsuites.<xmlattr>.time"),
              tree.get<double>("testsuites.testsuite.<xmlattr>.time"));
    return tree.get_child("testsuites.testsuite");
  }

  Shell shell;
};

// Older versions of GitLab go by the class and the name alone.
TEST_F(JUnit, DifferentCommandsShareNoTestCase) {
  std::set<std::pair<std::string, std::string>> keys;
  for (const char* command :
       {"check --max-time 0", "check --max-time 0 --views 3",
        "check --max-time 0 --engine messages", "check --max-time 0 --mutate small-quorum",
        "fuzz --runs 2", "fuzz --runs 2 --shard 1/2", "fuzz --runs 2 --shard 2/2",
        "fuzz --runs 2 --timed", "prove --max-time 0", "prove --max-time 0 --solver z3",
        "replay fork.json", "replay fork.json --until 2", "replay fork.json --protocol jolteon"}) {
    const std::size_t before = keys.size();
    for (const auto& [tag, test] : suite_of(command)) {
      if (tag != "testcase") continue;
      const auto name = test.get<std::string>("<xmlattr>.name");
      EXPECT_TRUE(keys.emplace(test.get<std::string>("<xmlattr>.classname"), name).second)
          << command << ": " << name;
    }
    EXPECT_GT(keys.size(), before) << command;
  }
}

TEST_F(JUnit, TheTimesOfTheCasesAddUpToThatOfTheSuite) {
  const auto suite = suite_of("fuzz --runs 200");
  double seconds = 0;
  for (const auto& [tag, test] : suite) {
    if (tag == "testcase") seconds += test.get<double>("<xmlattr>.time");
  }
  EXPECT_NEAR(seconds, suite.get<double>("<xmlattr>.time"), 0.003);
}

TEST_F(JUnit, ACampaignKeepsItsSuiteAndClassWhateverItsSeedAndBudget) {
  const auto first = suite_of("fuzz --views 5 --runs 2");
  const auto second = suite_of("fuzz --seed 7 --views 5 --max-time 60 --runs=3 --max-memory 1G");
  EXPECT_EQ(second.get<std::string>("testcase.<xmlattr>.classname"), "beegees fuzz --views 5");
  for (const char* key : {"<xmlattr>.name", "testcase.<xmlattr>.classname"})
    EXPECT_EQ(first.get<std::string>(key), second.get<std::string>(key));
}

TEST_F(JUnit, TheTextOfAnErrorGivesItsCause) {
  EXPECT_TRUE(contains(suite_of("replay missing.json").get<std::string>("testcase.error"),
                       "cannot read missing.json"));
}

TEST_F(JUnit, TheClassLeavesOutWhatDiffersBetweenRunners) {
  const report::Invocation typed{
      "/builds/17/beegees",
      {"check", "--threads", "8", "--views", "3", "--json", "--trace-out=/tmp/17.json", "--gst=1",
       "--junit", "17.xml", "--checkpoint", "job-17", "--checkpoint-interval", "60",
       "--trust-checkpoint"}};
  EXPECT_EQ(typed.question(), "beegees check --views 3 --gst=1");
}

}  // namespace
}  // namespace beegees
