// Traces of nodes, and the logs of real clusters. files/ has a trace of each format version, and
// its story.

#include "tests/nodes/nodes.hpp"
#include "tests/support/transcripts.hpp"

namespace beegees::nodes {
namespace {

struct NodeFiles : Programs {
  void SetUp() override { shell.run("cp " + source("tests/nodes/files") + "/*.json ."); }

  std::string error_after(const std::function<void(nlohmann::ordered_json&)>& edit,
                          const std::string& name = "fork-v1.json") const {
    nlohmann::ordered_json trace = file(name);
    edit(trace);
    write_file(shell.path("edited.json"), trace.dump(1));
    return run("replay edited.json", 2).err;
  }
};

TEST_F(NodeFiles, EachIsToldAsItsTranscriptHasItAndIsWrittenBackWhole) {
  for (const std::string name : {"fork-v1", "stall-v1"}) {
    expect_transcript("tests/nodes/files/" + name + ".txt", run("export " + name + ".json", 0).out);
    run("export " + name + ".json --to trace --force -o again.json", 0);
    EXPECT_EQ(file("again.json"), file(name + ".json"));
    run("replay " + name + ".json", 1);
  }
  run("replay fork-v1.json --until 1", 0);
  EXPECT_HAS(run("export fork-v1.json --to dot", 2).err, "text, trace or html");
}

TEST_F(NodeFiles, ARunThatCannotBeIsRefusedAtItsEvent) {
  const auto forge = [](nlohmann::ordered_json& trace) {
    for (auto& event : trace["events"]) {
      if (event.contains("message")) event["message"] = {{"signed", 1}, {"by", {0, 1}}};
    }
  };
  EXPECT_HAS(error_after(forge), "events[3]: the run is not legal: the message is forged");
  EXPECT_HAS(error_after(forge, "stall-v1.json"), "has not sent that message");
  EXPECT_HAS(error_after([](auto& trace) { trace["end_time"] = 1'000'000; }, "stall-v1.json"),
             "is owed");
  EXPECT_HAS(error_after([](auto& trace) { trace["events"].erase(0); }), "is not running");
  EXPECT_HAS(error_after([](auto& trace) { trace["version"] = 2; }), "needs a newer beegees");
  EXPECT_HAS(error_after([](auto& trace) { trace["command"] = "touch x"; }), "unknown key");
}

using ClusterLogs = Programs;

TEST_F(ClusterLogs, AForkIsFoundInOneFileOrAcrossSeveralHoweverTheyAreSaved) {
  write_file(shell.path("a.jsonl"), R"({"replica": 0, "commit": "ab12", "height": 3}
{"level": "info", "msg": "new round"}
{"replica": 0, "commit": "cd34", "height": 4}
)");
  write_file(shell.path("b.log"),
             "\xEF\xBB\xBF{\"Commit\": \"ab12\", \"height\": \"3\"},\r\n\r\n"
             "{\"commit\": \"ff00\", \"height\": 4}");
  write_file(shell.path("c.jsonl"), "");
  write_file(shell.path("one.txt"), R"({"replica": "east", "commit": "ab12", "height": 3})");
  const std::string story = run("replay a.jsonl b.log c.jsonl", 1).out;
  EXPECT_HAS(story,
             "the replica of b.log commits ff00 at height 4, where replica 0 has committed cd34");
  EXPECT_HAS(story, "(b.log:3)");
  run("replay .", 1);
  shell.run("cat a.jsonl b.log | tr -d '\\357\\273\\277' | iconv -t UTF-16 >both");
  run("replay both", 1);
  EXPECT_EQ(report_of("replay a.jsonl one.txt", 0)["properties"][0]["verdict"], "holds");
  EXPECT_EQ(report_of("replay a.jsonl", 0)["properties"][0]["verdict"], "vacuous");
}

TEST_F(ClusterLogs, ALineThatMayHideAForkIsAnError) {
  const std::string good = R"({"replica": 0, "commit": "ab12", "height": 3})";
  for (const auto& [rest, words] :
       {std::pair(R"({"replica": 1, "commit": "ff"})", "x.log:2:1: the key 'height'"),
        std::pair(R"({"replica": 1, "commit": "f)", "ends too early"),
        std::pair("INFO committed", "x.log:2:1: this line is not")}) {
    write_file(shell.path("x.log"), good + "\n" + rest);
    EXPECT_HAS(run("replay x.log", 2).err, words);
  }
  write_file(shell.path("x.log"), "{\"block\": 1}\n{\"block\": 2}\n");
  EXPECT_HAS(run("replay x.log", 2).err, "the log has no commit");
}

}  // namespace
}  // namespace beegees::nodes
