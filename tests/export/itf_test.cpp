#include "traces/itf/itf.hpp"

#include <set>

#include "checker/model/catalog.hpp"
#include "checker/replay/recorder.hpp"
#include "tests/export/itf_types.hpp"
#include "tests/export/samples.hpp"
#include "traces/io/files.hpp"

namespace beegees {
namespace {

using Json = nlohmann::json;

Json itf_of(const Trace& trace) { return Json::parse(write_itf(trace)); }

Json bigint(std::uint64_t value) { return {{"#bigint", std::to_string(value)}}; }

TEST(Itf, HasAnInitialStateAndThenOneForEachEvent) {
  const Trace trace = samples::trace_in("commit-withheld");
  const Json file = itf_of(trace);
  const Json& states = file["states"];
  ASSERT_EQ(states.size(), trace.steps.size() + 1);
  EXPECT_FALSE(file.contains("loop"));
  EXPECT_EQ(states.back()["#meta"]["index"], trace.steps.size());

  const Json& setup = states[0]["mbt::nondetPicks"]["setup"]["value"];
  EXPECT_EQ(states[0]["mbt::actionTaken"], "init");
  EXPECT_EQ(setup["byzantine"]["#set"], Json::array({bigint(3)}));
  EXPECT_EQ(setup["gst"]["value"], bigint(1));
  EXPECT_EQ(setup["leaders"][1], bigint(3));

  const std::size_t breaking = trace.first_violation()->step + 1;
  EXPECT_EQ(states[breaking - 1]["violated"]["#set"], Json::array());
  EXPECT_EQ(states[breaking]["violated"]["#set"], Json::array({"ahl"}));
}

TEST(Itf, DefinesEachBlockOnceAndBeforeItIsDelivered) {
  const Trace trace = samples::trace_in("fork-by-equivocation");
  const Json file = itf_of(trace);
  std::set<std::string> known{"genesis"};
  std::vector<std::string> commits;
  for (const Json& state : file["states"]) {
    for (const Json& block : state["made"]) {
      EXPECT_TRUE(known.contains(block["parent"]));
      EXPECT_TRUE(known.insert(block["name"]).second);
    }
    if (state["mbt::actionTaken"] == "receiveProposal") {
      EXPECT_TRUE(known.contains(state["mbt::nondetPicks"]["message"]["value"]["value"]));
    }
    for (const Json& effect : state["effects"]) {
      if (effect["tag"] == "Commit") commits.push_back(effect["value"]["block"]);
    }
  }
  EXPECT_EQ(known.size(), trace.blocks.size());
  EXPECT_EQ(commits, (std::vector<std::string>{"X1", "Y1", "Y2"}));
  const Json& replica = file["states"].back()["replicas"]["#map"][2];
  EXPECT_EQ(replica[0], bigint(2));
  EXPECT_EQ(replica[1]["committed"], "Y2");
}

TEST(Itf, KeepsCrashesAndRequestsOfAnySize) {
  const RequestId largest = std::numeric_limits<RequestId>::max();
  const beegees::Run run{{.crashed = {1}},
                         {Input{1, Start{}}, Input{1, Request{largest}}, Crash{1}}};
  const Json file = itf_of(trace_of(make_model("beegees"), run));
  EXPECT_EQ(itf_types::first_misfit(file), "");
  EXPECT_EQ(file["states"][2]["mbt::nondetPicks"]["request"]["value"], bigint(largest));
  EXPECT_EQ(file["states"][3]["mbt::actionTaken"], "crash");
  EXPECT_EQ(file["states"][3]["replicas"]["#map"][1][1]["crashed"], true);
}

TEST(Itf, ALassoLoopsBackToTheStateAfterItsFirstRepeatedEvent) {
  Trace trace = samples::trace_in("commit-withheld");
  trace.loop_start = 9;
  EXPECT_EQ(itf_of(trace)["loop"], 10);
}

TEST(Itf, NamesStayText) {
  const Json file = itf_of(samples::trace_with_markup());
  EXPECT_EQ(file["#meta"]["description"], samples::markup);
  EXPECT_EQ(itf_types::first_misfit(file), "");
}

TEST(Itf, NoNameLooksLikeAValueOfAnotherType) {
  Trace trace = samples::trace_in("fork-by-equivocation");
  trace.blocks[1].name = "COPY_OF_A1";
  trace.blocks[2].name = "COPY_OF_A1'";
  trace.outcomes[0].property = "LOSS_OF_SAFETY";
  const std::string text = write_itf(trace);
  EXPECT_EQ(itf_types::first_misfit(Json::parse(text)), "");
  EXPECT_TRUE(contains(text, R"("name":"COPY_OF_A1'")"));
  EXPECT_TRUE(contains(text, R"("name":"COPY_OF_A1''")"));
}

// The `itf` crate refuses a file if a key that it does not know holds anything else.
TEST(Itf, TheMetadataIsText) {
  const Json file = itf_of(samples::trace_in("commit-withheld"));
  for (const auto& entry : file["#meta"].items())
    EXPECT_TRUE(entry.key() == "varTypes" || entry.value().is_string()) << entry.key();
}

Json kept_layout(int version) {
  return Json::parse(
      read_file(source_file("tests/export/layout-" + std::to_string(version) + ".itf.json")));
}

TEST(Itf, TheVariablesAreStillThoseOfTheirLayoutVersion) {
  const Trace trace = samples::trace_in("commit-withheld");
  for (const itf::Layout layout : {itf::Layout::first, itf::Layout::second}) {
    const Json kept = kept_layout(static_cast<int>(layout));
    const Json file = Json::parse(write_itf(trace, layout));
    EXPECT_EQ(file["#meta"]["layout"], kept["#meta"]["layout"]);
    EXPECT_EQ(file["#meta"]["varTypes"], kept["#meta"]["varTypes"]);
    EXPECT_EQ(file["states"][0]["mbt::nondetPicks"]["view"],
              kept["states"][0]["mbt::nondetPicks"]["view"]);
  }
}

TEST(Itf, TheThirdLayoutHasQuintsUnitValue) {
  const Json file =
      Json::parse(write_itf(samples::trace_in("commit-withheld"), itf::Layout::third));
  EXPECT_EQ(itf_types::first_misfit(file), "");
  EXPECT_EQ(file["states"][0]["mbt::nondetPicks"]["view"],
            Json::parse(R"({"tag": "None", "value": {"tag": "UNIT"}})"));
}

TEST(Itf, TheTypeCheckRefusesEmptyRecordsAndPlainIntegers) {
  EXPECT_NE(itf_types::first_misfit(kept_layout(1)), "");
  Json kept = kept_layout(2);
  EXPECT_EQ(itf_types::first_misfit(kept), "");
  kept["states"][0]["replicas"]["#map"][0][0] = 0;
  EXPECT_NE(itf_types::first_misfit(kept), "");
}

}  // namespace
}  // namespace beegees
