#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"
#include "checker/replay/players.hpp"
#include "checker/replay/recorder.hpp"
#include "checker/replay/replay.hpp"

namespace beegees::twins {
namespace {

const std::filesystem::path fixtures = BEEGEES_SOURCE_DIR "/tests/twins";

Trace trace_of_text(std::string_view text) {
  const Model model = make_model("beegees");
  return trace_of(model, play_twins(model, read(json::Document("twins.json", text).root()), 0));
}

std::vector<View> views_in_log(const Trace& trace, ReplicaId replica) {
  std::vector<View> views;
  for (const Block& block : trace.log_of(replica)) views.push_back(block.view());
  return views;
}

/// The honest voters of each block but genesis.
std::vector<ReplicaSet> voters_in(const Trace& trace) {
  std::vector<ReplicaSet> voters(trace.blocks.size() - 1);
  std::transform(trace.blocks.begin() + 1, trace.blocks.end(), voters.begin(),
                 [](const Trace::NamedBlock& named) { return named.voters; });
  return voters;
}

TEST(TwinsRun, TwinsInOneStateStillProposeDifferentBlocks) {
  const Trace trace = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 1, "scenarios": [
      {"round_leaders": {"1": [0, 4]}, "round_partitions": {"1": [[0, 1], [4, 2, 3]]}}]})");
  EXPECT_EQ(trace.setup.byzantine, ReplicaSet{0});
  EXPECT_EQ(voters_in(trace), (std::vector<ReplicaSet>{{1}, {2, 3}}));
}

TEST(TwinsRun, OnlyTheCopiesThatAreListedLead) {
  const Trace trace = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 1, "scenarios": [
      {"round_leaders": {"1": 4}, "round_partitions": {"1": [[0, 1], [4, 2, 3]]}}]})");
  EXPECT_EQ(voters_in(trace), (std::vector<ReplicaSet>{{2, 3}}));
}

TEST(TwinsRun, TwoCopiesHaveOneVote) {
  const Trace trace = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 1, "scenarios": [
      {"round_leaders": {"1": 1, "2": 1},
       "round_partitions": {"1": [[0, 4, 1]], "2": [[0, 4, 1]]}}]})");
  EXPECT_EQ(voters_in(trace), (std::vector<ReplicaSet>{{1}}));
}

// Only round 2 joins its leader to the others.
TEST(TwinsRun, AVoteTravelsInTheNextRoundOrInItsOwnByDialect) {
  const Trace simulator = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 0, "scenarios": [
      {"round_leaders": {"1": 0, "2": 3},
       "round_partitions": {"1": [[0, 1, 2]], "2": [[0, 1, 2, 3]]}}]})");
  const Trace relab = trace_of_text(R"({"num_nodes": 4, "num_twins": 0, "scenarios": [[
      {"leader": 1, "partitions": [[1, 2, 3]]}, {"leader": 4, "partitions": [[1, 2, 3, 4]]}]]})");
  EXPECT_TRUE(simulator.blocks.at(2).block.new_views().empty());
  EXPECT_EQ(relab.blocks.at(2).block.new_views().size(), 3U);
}

// The twin leads view 1, and its own vote is lost. So the next leader has a QC only if the first
// copy hears the proposal.
TEST(TwinsRun, OnlyInTheSimulatorDoesACopyHearItsTwin) {
  const Model model = make_model("beegees");
  for (const Dialect dialect : {Dialect::simulator, Dialect::relab}) {
    const Scenario rounds{{1, {.leaders = 0b10000, .groups = {0b10111, 0b01111}}},
                          {2, {.leaders = 0b01000, .groups = {0b01111}}}};
    const File file{.dialect = dialect, .twins = 1, .scenarios = {rounds}};
    const Trace trace = trace_of(model, play_twins(model, file, 0));
    EXPECT_EQ(trace.blocks.at(2).block.certified().view(), dialect == Dialect::simulator ? 1U : 0U);
  }
}

TEST(TwinsRun, OnlyInRelabDoesANodeInNoGroupHearItself) {
  const Trace simulator = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 0, "scenarios": [
      {"round_leaders": {"1": 0}, "round_partitions": {"1": [[1, 2, 3]]}}]})");
  const Trace relab = trace_of_text(R"({"num_nodes": 4, "num_twins": 0, "scenarios": [[
      {"leader": 1, "partitions": [[2, 3, 4]]}]]})");
  EXPECT_EQ(voters_in(simulator), std::vector{ReplicaSet{}});
  EXPECT_EQ(voters_in(relab), std::vector{ReplicaSet{0}});
}

TEST(TwinsRun, RoundsBeforeTheFirstAreCertifiedWhateverItsPartitions) {
  const Trace trace = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 0, "scenarios": [
      {"round_leaders": {"4": 1}, "round_partitions": {"4": [[1]]}}]})");
  const Block& block = trace.blocks.back().block;
  EXPECT_EQ(block.view(), 4U);
  EXPECT_EQ(block.certified().view(), 3U);
  EXPECT_EQ(views_in_log(trace, 1), (std::vector<View>{1, 2}));
  EXPECT_EQ(views_in_log(trace, 2), (std::vector<View>{1}));
}

TEST(TwinsRun, ReplicasTimeOutThroughRoundsThatAreNotListed) {
  const Trace trace = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 0, "scenarios": [
      {"round_leaders": {"1": 0, "4": 1},
       "round_partitions": {"1": [[0, 1, 2, 3]], "4": [[0, 1, 2, 3]]}}]})");
  ASSERT_EQ(trace.blocks.size(), 3U);
  EXPECT_EQ(trace.blocks[2].block.view(), 4U);
  EXPECT_EQ(trace.blocks[2].block.parent(), trace.blocks[1].block);
}

TEST(TwinsRun, ALeaderWhoseQuorumCannotMaterializeAQcProposesOnItsTimer) {
  const Trace trace = trace_of_text(R"({"num_of_nodes": 4, "num_of_twins": 0, "scenarios": [
      {"round_leaders": {"1": 0, "2": 1},
       "round_partitions": {"1": [[0]], "2": [[0, 1, 2, 3]]}}]})");
  const Trace::Step& step = trace.steps[trace.blocks.at(2).made_at];
  EXPECT_EQ(std::get<Input>(step.action).event, Event(Timer{Timer::Kind::leader, 2}));
  EXPECT_EQ(trace.blocks[2].block.new_views().size(), 4U);
}

TEST(TwinsReplay, CommitsAcrossGapsForkFastHotStuff) {
  const std::filesystem::path file = fixtures / "across-gaps.json";
  ReplayOptions options{.protocol = "fast-hotstuff"};
  EXPECT_EQ(replay_file(file, options).trace.first_violation(), nullptr);

  options.mutations = {"commit-across-gaps"};
  const Trace trace = replay_file(file, options).trace;
  ASSERT_NE(trace.first_violation(), nullptr);
  EXPECT_EQ(trace.first_violation()->property, "safety");
  EXPECT_EQ(views_in_log(trace, 0), std::vector<View>{1});
  EXPECT_EQ(views_in_log(trace, 1), std::vector<View>{3});

  options.until = 7;
  EXPECT_EQ(replay_file(file, options).trace.first_violation(), nullptr);
}

TEST(TwinsReplay, GivesAVerdictPerScenario) {
  std::vector<bool> violated;
  replay_each(json::Document(fixtures / "two-twins.json"), {}, [&](const Replay& replayed) {
    violated.push_back(replayed.trace.first_violation() != nullptr);
  });
  EXPECT_EQ(violated, std::vector({false, true}));
}

/// One twin, a random leader in each round, and two sides that are drawn anew now and then.
File random_file(std::mt19937& random, Dialect dialect) {
  File file{.dialect = dialect, .twins = 1};
  Scenario& rounds = file.scenarios.emplace_back();
  Instances side;
  for (View view = 1; view <= 8; ++view) {
    if (view == 1 || random() % 4 == 0) side = random() % 32;
    const std::size_t leader = random() % 2 == 0 ? 0 : random() % 4;
    rounds[view].leaders.set(leader).set(4, leader == 0);
    rounds[view].groups = {side, ~side};
  }
  return file;
}

/// `play` also checks that the world accepts each run, and so that no signature is forged.
int count_forks(std::string_view protocol, const std::vector<std::string>& mutations) {
  const Model model = make_model(protocol, mutations, std::vector<std::string>{"safety"});
  std::mt19937 random(1);
  int forks = 0;
  for (int i = 0; i < 400; ++i) {
    const File file = random_file(random, i % 2 == 0 ? Dialect::simulator : Dialect::relab);
    forks += play(model, play_twins(model, file, 0)).scores()[0].violated ? 1 : 0;
  }
  return forks;
}

TEST(TwinsRun, RandomScenariosWithOneTwinForkOnlyASmallQuorum) {
  for (const char* protocol : {"beegees", "hotstuff", "jolteon", "fast-hotstuff", "casper-ffg"}) {
    EXPECT_EQ(count_forks(protocol, {}), 0) << protocol;
    EXPECT_GT(count_forks(protocol, {"small-quorum"}), 0) << protocol;
  }
}

}  // namespace
}  // namespace beegees::twins
