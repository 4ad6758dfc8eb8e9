#include <fmt/format.h>

#include "tests/replay/helpers.hpp"
#include "traces/limits.hpp"
#include "traces/scenario.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace {

const char* const first_view = R"({"leader": 0, "proposals": [{"name": "A1", "to": [0, 1, 2]}]})";

/// Replica 3 is Byzantine, and the others have voted for A1.
std::string after_first_view(const std::string& views, const std::string& keys = "") {
  return scenario_of(R"("byzantine": [3], )" + keys, std::string(first_view) + ",\n" + views);
}

std::string second_view(ReplicaId leader, const std::string& proposal_keys,
                        const std::string& keys = "") {
  return after_first_view(fmt::format(R"({{"leader": {}, "proposals": [{{"name": "A2", {}}}]}})",
                                      leader, proposal_keys),
                          keys);
}

/// Honest round-robin leaders, and every third view a slow one with a Byzantine New-view.
std::string steady_scenario(View views) {
  std::string rounds = first_view;
  for (View view = 2; view <= views; ++view) {
    const std::string slow =
        fmt::format(R"("new_views": [3, 0, 1], "claims": {{"3": "A{}"}},)", view - 1);
    rounds +=
        fmt::format(R"(, {{"leader": {}, "proposals": [{{"name": "A{}", {} "to": [0, 1, 2]}}]}})",
                    view % 3, view, view % 3 == 0 ? slow : "");
  }
  return scenario_of(R"("byzantine": [3],)", rounds);
}

TEST(Scenario, TheSameViewsCommitUnderEveryProtocol) {
  for (const auto* protocol :
       {"beegees", "beegees-paper", "jolteon", "fast-hotstuff", "casper-ffg", "hotstuff"}) {
    const std::string views = R"({"leader": 1},
        {"leader": 3, "proposals": [{"name": "B3", "parent": "genesis", "qc": "genesis", "new_views": [0, 1, 2], "to": [0, 1, 2]}]},
        {"leader": 0, "proposals": [{"name": "B4", "to": [0, 1, 2]}]},
        {"leader": 1, "proposals": [{"name": "B5", "to": [0, 1, 2]}]},
        {"leader": 2, "proposals": [{"name": "B6", "to": [0, 1, 2]}]})";
    const Trace trace =
        replay_text(scenario_of(R"("byzantine": [3],)", R"({"leader": 3}, )" + views),
                    {.protocol = protocol})
            .trace;
    EXPECT_EQ(trace.stopped, "") << protocol;
    EXPECT_EQ(log_of(trace, 2).at(0), "B3") << protocol;
  }
}

TEST(Scenario, ALeaderProposesAsSoonAsItMayOrElseOnItsTimer) {
  const auto proposal = [](const std::string& mail) {
    const Trace trace = replay_text(second_view(1, mail + R"(, "to": [])")).trace;
    const Block& block = trace.blocks.back().block;
    return std::pair(trace.name_of(block.certified()), block.new_views().size());
  };
  EXPECT_EQ(proposal(R"("new_views": [0, 1, 2, 3])"), std::pair(std::string("A1"), 3UL));
  EXPECT_EQ(proposal(R"("new_views": [3, 0, 1, 2])"), std::pair(std::string("A1"), 4UL));
  EXPECT_EQ(proposal(R"("new_views": [3, 0, 1])"), std::pair(std::string("genesis"), 3UL));
  EXPECT_EQ(proposal(R"("new_views": [3, 0, 1], "claims": {"3": "A1"})"),
            std::pair(std::string("A1"), 3UL));
}

TEST(Scenario, AClaimVouchesForTheAncestorsUnlessEarlierVotesSayOtherwise) {
  const auto certified = [](const std::string& more) {
    const std::string views = R"(
        {"leader": 3, "proposals": [{"name": "A2", "parent": "A1", "qc": "genesis", "new_views": [0, 1, 2], "to": []}]},
        {"leader": 0, "proposals": [{"name": "A3", "new_views": [0, 1, 3], "claims": {"3": "A2"}, "to": [])";
    const Trace trace = replay_text(after_first_view(views + more + "}]}")).trace;
    return trace.name_of(trace.blocks.back().block.certified());
  };
  EXPECT_EQ(certified(""), "A1");
  EXPECT_EQ(certified(R"(, "earlier_votes": {"3": []})"), "genesis");
}

TEST(Scenario, AnInvalidBlockCanBeMadeAndIsRefused) {
  const Trace trace =
      replay_text(second_view(3, R"("parent": "genesis", "qc": "genesis", "to": [0, 1])")).trace;
  EXPECT_TRUE(trace.blocks.back().voters.empty());
  EXPECT_TRUE(contains(narrate(trace), "A2 is invalid, because it has no New-views"));
  EXPECT_TRUE(contains(narrate(trace), "Replicas 0 and 1 refuse A2."));
}

TEST(Scenario, AMistakeIsNamedWithItsPlaceAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {second_view(1, R"("too": [])"),
       "f.json:2:51: views[1].proposals[0].too: unknown key 'too'; did you mean 'to'?"},
      {second_view(4, R"("to": [])"), "views[1].leader: there is no replica 4"},
      {second_view(1, R"("to": [0, 0])"), "to[1]: replica 0 is listed twice"},
      {second_view(1, R"("to": [3])"), "replica 3 is Byzantine"},
      {second_view(1, R"("parent": "a1", "to": [])"), "did you mean 'A1'?"},
      {second_view(1, R"("parent": "genesis", "to": [])"), "its parent is A1, not genesis"},
      {second_view(1, R"("qc": "genesis", "to": [])"), "its QC is for A1, not genesis"},
      {second_view(1, R"("new_views": [0, 1], "to": [])"),
       "in view 2, A2 cannot be made: the leader does not propose"},
      {second_view(1, R"("new_views": [0, 1, 2], "claims": {"0": "A1"}, "to": [])"),
       "replica 0 is not Byzantine"},
      {second_view(1, R"("claims": {"3": "A1"}, "to": [])"), "replica 3 is not in 'new_views'"},
      {second_view(1, R"("qc_voters": [0], "to": [])"), "only a Byzantine leader"},
      {second_view(3, R"("to": [])"), "needs 'parent' and 'qc'"},
      {replaced(second_view(3, R"("parent": "A1", "qc": "A1", "to": [])"), "[0, 1, 2]", "[0]"),
       "views[1].proposals[0]: in view 2, A2 cannot be made: a QC for A1 needs 3 votes"},
      {replaced(second_view(1, R"("to": [])"), "A2", "A1"), "the name 'A1' is taken"},
      {replaced(second_view(1, R"("to": [])"), "A2", "Genesis"), "the name 'Genesis' is taken"},
      {second_view(1, R"("to": []}, {"name": "B2", "to": [])"),
       "B2 cannot be made: replica 1 is not Byzantine, and proposes only once"},
      {after_first_view(R"({"leader": 1, "crashes": [1]})"), "'crashed' list"},
      {after_first_view(R"({"leader": 1, "stalls": {}})"), "the leader does not stall"},
      {scenario_of(R"("protocol": "begees",)", first_view), "protocol: unknown protocol 'begees'"},
      {scenario_of(R"("mutations": ["vote-twice"],)", first_view),
       "mutations: unknown beegees mutation"},
      {scenario_of(R"("violates": ["safty"],)", first_view), "violates: unknown property"},
      {scenario_of(R"("replicas": 1000,)", first_view), "from 4 to 256"},
      {scenario_of(R"("byzantine": [0, 1, 2, 3],)", first_view), "no replica is honest"},
      {scenario_of("", ""), "at least one view"},
      {replaced(scenario_of("", first_view), "1,", "4,"), "version 4 needs a newer beegees"},
      {"[]", "not a trace, a scenario or a Twins file"},
  };
  for (const auto& [text, message] : cases) EXPECT_TRUE(contains(replay_error(text), message));
}

TEST(Scenario, OneThatBreaksTheGuaranteesOfGstIsRefusedNamingTheView) {
  const std::string gst = R"("gst": 1,)";
  for (const ReplayOptions& options : {ReplayOptions{}, ReplayOptions{.protocol = "jolteon"}}) {
    EXPECT_TRUE(contains(
        replay_error(second_view(1, R"("to": [0, 1])", gst), options),
        "view 2 is after GST and has an honest leader, so its proposal must also reach replica 2"));
    EXPECT_TRUE(contains(replay_error(after_first_view(R"({"leader": 1})", gst), options),
                         "view 2 is after GST and has an honest leader, so it cannot be silent"));
    EXPECT_TRUE(contains(
        replay_error(second_view(1, R"("new_views": [0, 1, 2], "to": [0, 1, 2])", gst), options),
        "in view 2, replica 0 would have to time out, but after GST, no timer fires"));
  }
  EXPECT_TRUE(contains(
      replay_error(second_view(1, R"("new_views": [0, 1, 3], "to": [0, 1, 2])", R"("gst": 2,)")),
      "hears every honest replica before its timer fires"));
}

TEST(Scenario, UnderOtherRulesTheRunStopsAndSaysWhy) {
  const std::string fork = corpus_text("fork-by-equivocation");
  const Trace trace = replay_text(fork, {.protocol = "beegees"}).trace;
  EXPECT_TRUE(contains(
      narrate(trace),
      "the attack no longer works: in view 4, X4 cannot be made: a QC for X2 needs 3 votes"));
  EXPECT_EQ(violations_of(trace), "");

  const ReplayOptions same_bugs{.protocol = "beegees",
                                .mutations = {"descendant-votes", "abort-on-equivocation"}};
  EXPECT_EQ(violations_of(replay_text(fork, same_bugs).trace), "safety in view 5");
  // Naming the file's own protocol changes no rule, so the mistake is still one.
  EXPECT_NE(replay_error(replaced(fork, "beegees-paper", "beegees"), {.protocol = "BeeGees"}), "");
}

TEST(Scenario, AFileAsAPersonSavedItIsTheSameRun) {
  const std::string clean = corpus_text("commit-withheld");
  std::string typed = "\ufeff// Kept since March\r\n" + clean;
  typed = replaced(typed, R"("protocol": "beegees-paper")", R"("Protocol": "BeeGees-Paper")");
  typed = replaced(typed, R"("byzantine": [3])", R"("BYZANTINE": ["3",] /* one */)");
  typed = replaced(typed, R"("new_views": [0, 1, 2, 3])", R"("newViews": ["0", 1.0, 2, 3])");
  typed = replaced(typed, R"("qc": "genesis")", R"("QC": " Genesis")");
  EXPECT_EQ(write_trace(replay_text(typed).trace), write_trace(replay_text(clean).trace));
}

TEST(Scenario, WhatIsWrittenReadsBackTheSame) {
  const Scenario scenario =
      read_scenario(json::Document(source_file("tests/replay/files/scenario-v1.json")).root());
  const Scenario again = read_scenario(json::Document("f", write_scenario(scenario)).root());
  EXPECT_EQ(again.views, scenario.views);
  EXPECT_EQ(again.heading, scenario.heading);
  EXPECT_EQ(write_scenario(again), write_scenario(scenario));
}

TEST(Scenario, TooManyViewsAreRefusedBeforeAnyIsRun) {
  std::string views = "0";
  for (std::size_t i = 0; i < max_replica_views / max_replicas; ++i) views += ",0";
  EXPECT_TRUE(contains(replay_error(scenario_of(R"("replicas": 256,)", views)),
                       "more than the limit of 3906"));
}

TEST(Scenario, TenTimesTheViewsMakeTenTimesTheTrace) {
  const auto size = [](View views) {
    const Trace trace = replay_text(steady_scenario(views)).trace;
    EXPECT_EQ(trace.log_of(0).size(), views - 2);
    return write_trace(trace).size();
  };
  EXPECT_LT(size(3000), 11 * size(300));
}

const char* const barren_loop = R"(
    {"leader": 0, "proposals": [{"name": "A1", "to": [0, 1, 2]}]},
    {"leader": 1, "proposals": [{"name": "A2", "to": [0, 1, 2]}]},
    {"leader": 2, "proposals": [{"name": "A3", "to": [0, 1, 2]}]},
    {"leader": 3},
    {"leader": 0, "proposals": [{"name": "A5", "new_views": [0, 1, 2], "to": [0, 1, 2]}]},
    {"leader": 1, "proposals": [{"name": "A6", "to": [0, 1, 2]}]},
    {"leader": 2, "proposals": [{"name": "A7", "to": [0, 1, 2]}]},
    {"leader": 3, "crashes": [3]})";

TEST(Lasso, ViolatesARecurrenceOnlyAfterGstWithAnHonestLeaderAndNoProgress) {
  const auto lasso = [](View gst, View loop) {
    return scenario_of(
        fmt::format(
            R"("protocol": "hotstuff", "violates": ["progress"], "crashed": [3], "gst": {}, "loop_from_view": {},)",
            gst, loop),
        barren_loop);
  };
  const Trace trace = replay_text(lasso(1, 5)).trace;
  EXPECT_EQ(violations_of(trace), "progress in view 8");
  EXPECT_TRUE(contains(narrate(trace), "views 5 to 8 can repeat forever without progress"));
  EXPECT_EQ(violations_of(replay_text(write_trace(trace)).trace), "progress in view 8");

  EXPECT_EQ(violations_of(replay_text(lasso(6, 5)).trace), "");
  EXPECT_EQ(violations_of(replay_text(lasso(1, 8)).trace), "");
  EXPECT_EQ(violations_of(replay_text(lasso(1, 5), {.until = 7}).trace), "");
  EXPECT_EQ(violations_of(replay_text(lasso(1, 5), {.protocol = "beegees"}).trace), "");

  const auto verdict = [](const std::string& text, const char* protocol) {
    return replay_text(text, {.protocol = protocol, .properties = {"progress"}})
        .trace.outcomes.at(0)
        .verdict;
  };
  EXPECT_EQ(verdict(lasso(1, 5), "beegees"), Verdict::holds);
  EXPECT_EQ(verdict(lasso(6, 5), "beegees"), Verdict::vacuous);
}

}  // namespace
}  // namespace beegees
