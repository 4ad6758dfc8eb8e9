#include "tests/nodes/nodes.hpp"

namespace beegees::nodes {
namespace {

using BadPrograms = Programs;

TEST_F(BadPrograms, AreRefusedWithTheRequestAndTheReplyAtFault) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {node("no-such-program"), {"exits with code 127", "hello", "not found"}},
      {node("cat >/dev/null") + " --reply-time 0.1", {"does not reply within 2 s", "flush"}},
      {node("echo sorry >&2; exit 3"), {"exits with code 3", "sorry"}},
      {node("echo Welcome; cat"), {"not JSON", "hello", "Reply: Welcome"}},
      {node("tr -d '\\n' </dev/zero"), {"longer than the limit of 4 MiB"}},
      {node("cat"), {"has no 'effects'", R"(Request: {"op":"start")"}},
      {bad_node("newer"), {"'version' must be 1"}},
      {bad_node("prose"), {R"(Request: {"op":"timer")", "Reply: Timer fired!"}},
      {bad_node("stranger"), {"there is no replica 9", R"("to": [9])"}},
      {bad_node("many-effects"), {"more effects than the limit of 10000"}},
      {bad_node("random"), {"not deterministic", R"(Request: {"op":"timer")", "Of the second"}}};
  for (const auto& [flags, parts] : cases) {
    const Shell::Result result = run("fuzz --runs 3" + flags, 2);
    for (const std::string& part : parts) EXPECT_HAS(result.err, part);
    EXPECT_EQ(result.out, "");
  }
}

TEST_F(BadPrograms, ADeathIsBlamedOnTheOneInstanceThatCausesIt) {
  for (const auto& [fault, words] : {std::pair("dies", "| a second block \\x1b[31m"),
                                     std::pair("hangs", "fails: does not reply within 0.25 s"),
                                     std::pair("fails", "fails: a second block")}) {
    const std::string flags = bad_node(fault) + " --reply-time 0.25";
    const std::string story =
        run("fuzz --byzantine 0 --threads 1 --trace-out t.json" + flags, 1).out;
    EXPECT_HAS(story, "This violates no-crash in view 2: replica 1 fails");
    EXPECT_HAS(story, words);
    EXPECT_EQ(file("t.json")["events"].size(), 5U) << story;
    EXPECT_HAS(run("replay t.json", 1).out, words);
  }
}

TEST_F(BadPrograms, AFaultyInstanceThatDiesHasOnlyFallenSilent) {
  run("fuzz --runs 4 --threads 1" + bad_node("twins-die"), 0);
}

TEST_F(BadPrograms, AFloodAmongFaultyInstancesIsCutShortAndTold) {
  const std::string fuzz = "fuzz --runs 16 --views 3 --property progress";
  const std::string words = "a flood that the faulty replicas' bandwidth cut short";
  EXPECT_HAS(run(fuzz + bad_node("twins-flood"), 0).out, words);
  EXPECT_EQ(run(fuzz + bad_node(""), 0).out.find(words), std::string::npos);
}

TEST_F(BadPrograms, DISABLED_SlowTimersOfNoLengthLeaveProgressIncomplete) {
  const nlohmann::json report =
      report_of("fuzz --runs 1 --property progress" + bad_node("no-time"), 3);
  EXPECT_EQ(report["properties"][0]["verdict"], "incomplete");
  EXPECT_HAS(report["cut_short"].get<std::string>(), "200000 steps");
}

TEST_F(BadPrograms, NoChildOutlivesTheToolHoweverThatEnds) {
  const std::string fuzz = shell_quoted(BEEGEES_BINARY) + " fuzz --threads 1" + bad_node("spawns");
  const std::string all_end =
      "for i in $(seq 200); do ps -o stat= -p \"$(cat pids | xargs)\" | grep -qv Z || exit 0; "
      "sleep 0.05; done; exit 1";
  EXPECT_EQ(shell.run(fuzz + " --runs 1 && test -s pids || exit 2; " + all_end).status, 0);
  EXPECT_EQ(shell
                .run("rm pids; " + fuzz + " & until test -s pids; do sleep 0.05; done; " +
                     "kill -s KILL $!; " + all_end)
                .status,
            0);
}

TEST_F(BadPrograms, TheirTextStaysText) {
  const std::string out =
      run("fuzz --trace-out t.json --junit j.xml" + bad_node("odd-text"), 1).out;
  const std::string page = run("export t.json --to html", 0).out;
  for (const std::string& text :
       {out, page, run("replay t.json --verbose", 1).out, read_file(shell.path("j.xml"))}) {
    EXPECT_HAS(text, "x1b[31m");
    EXPECT_EQ(text.find('\x1b'), std::string::npos);
  }
  EXPECT_EQ(page.find("</script><b>"), std::string::npos);
}

TEST_F(BadPrograms, FlagsThatDoNotFitAreRefused) {
  for (const auto& [flags, words] :
       {std::pair(bad_node("") + " --timed", "--timed is for chained protocols"),
        std::pair(bad_node("") + " --gst 3", "GST is an instant"),
        std::pair(bad_node("") + " --weights 1,1,1", "from 4 to 256 replicas"),
        std::pair(bad_node("") + " --weights 1,1,1,1,1 --replicas 4", "--weights has 5 stakes"),
        std::pair(bad_node("") + " --property ahl", "unknown property of nodes"),
        std::pair(std::string(" --weights 1,1,1,1"), "--weights is for nodes")})
    EXPECT_HAS(run("fuzz" + flags, 2).err, words);
}

}  // namespace
}  // namespace beegees::nodes
