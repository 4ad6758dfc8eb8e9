// Stories of runs that are in no file, under rules with a slip that no mutation has.

#include "checker/fuzz/fuzz.hpp"
#include "checker/replay/stall.hpp"
#include "tests/audit/slips.hpp"
#include "tests/story/stories.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/transcripts.hpp"

namespace beegees {
namespace {

using Strings = std::vector<std::string>;

/// Replica 3 is Byzantine, and the others have started.
struct Script {
  Script(Model rules, std::vector<ReplicaId> leaders)
      : model(std::move(rules)),
        run{{.config = {.leaders = std::move(leaders)}, .byzantine = {3}}} {
    for (const ReplicaId replica : {0U, 1U, 2U}) give(replica, Start{});
  }

  void give(ReplicaId replica, Event event) {
    run.actions.emplace_back(Input{replica, std::move(event)});
  }
  Block forge(BlockContent content) {
    content.proposer = 3;
    Block block = model.protocol->seal(run.setup.config, std::move(content));
    run.actions.emplace_back(Forge{block});
    return block;
  }
  /// A first block, for which replicas 0 and 1 vote.
  Block forge_certified() {
    Block block = forge({.view = 1});
    for (const ReplicaId replica : {0U, 1U}) give(replica, Proposal{block});
    return block;
  }
  Trace trace() const { return explained(model, run); }

  Model model;
  beegees::Run run;
};

TEST(Story, SaysThatNobodySignedAQc) {
  Script script(slips::model_of(slips::TakesUnsignedQcs{}), {3});
  const Block first = script.forge({.view = 1});
  script.give(0, Proposal{script.forge({.view = 2, .parent = first, .qc = {first}})});
  const Trace trace = script.trace();
  const std::string story = narrate(trace);
  EXPECT_TRUE(contains(story, "proposes A2 on A1, with a QC for A1 that nobody signed."));
  EXPECT_TRUE(contains(
      story,
      "A2 is malformed, yet the rules call it valid: its QC has 0 signers, and a quorum is 3."));
  EXPECT_EQ(clauses_broken_in(trace), (Strings{"qc-has-quorum", "enters-in-turn"}));
  EXPECT_EQ(trace.conformance.value().breaches.at(0).step, 4U);
  // Nothing is violated yet.
  EXPECT_FALSE(contains(story, "Cause:"));
}

TEST(Story, TellsTheRepeatedVoteThatSpoilsAQc) {
  Script script(slips::model_of(slips::CountsRepeatedVotes{}), {3, 2});
  const Block first = script.forge_certified();
  for (const ReplicaId voter : {0U, 3U, 3U}) script.give(2, Vote{voter, first});
  const std::string story = narrate(script.trace());
  EXPECT_TRUE(
      contains(story, "The leader gets votes for A1 (from 0 and 3) and A1 (from 3 again)."));
  EXPECT_TRUE(contains(story, "A2 is malformed: its QC has 2 signers, and a quorum is 3."));
}

TEST(Story, NamesEachWayInWhichABlockIsMalformed) {
  const auto story_of = [](const std::function<void(BlockContent&, const Block&)>& spoil) {
    Script script(make_model("beegees"), {3, 3, 0});
    const Block first = script.forge_certified();
    for (const ReplicaId replica : {0U, 1U}) script.give(replica, Timer{Timer::Kind::view, 1});
    BlockContent content{
        2, 3, first, {first, {0, 1, 3}}, {}, {{2, 0, first}, {2, 1, first}, {2, 3}}};
    spoil(content, first);
    script.forge(content);
    return narrate(script.trace());
  };
  EXPECT_FALSE(contains(story_of([](auto&, auto&) {}), "malformed"));
  const std::vector<std::pair<void (*)(BlockContent&, const Block&), std::string>> cases{
      {[](auto& block, auto&) { block.view = 3; }, "the leader of view 3 is replica 0"},
      {[](auto& block, auto&) { block.view = 1; }, "its parent is A1, which is of view 1 and so"},
      {[](auto& block, auto&) { block.new_views[2].view = 7; }, "holds New-views for view 7"},
      {[](auto& block, auto&) { block.new_views.pop_back(); }, "New-views from 2 replicas, and a"},
      {[](auto& block, auto&) { block.new_views.push_back({2, 3}); },
       "more than one New-view from"},
      {[](auto& block, auto&) { block.parent = {}; }, "A1, which is not on its chain"},
      {[](auto& block, auto& first) { block.qc.indirect_votes = {{3, first}}; },
       "lists a vote for"}};
  for (const auto& [spoil, words] : cases) EXPECT_TRUE(contains(story_of(spoil), words));
}

TEST(Story, NamesMalformedMailAtAnyReplica) {
  Script script(make_model("jolteon"), {3, 2});
  const Block first = script.forge_certified();
  script.give(0, NewView{.report = {2, 3, first}, .qc = {first, {3}}});
  script.give(2, NewView{.report = {2, 3, first}});
  script.give(2, NewView{.report = {2, 3}});
  script.give(1, Timer{Timer::Kind::view, 1});
  const std::string story = narrate(script.trace());
  EXPECT_TRUE(contains(story, "Replica 0 gets 3's New-view for view 2 (reporting A1, with a QC"));
  for (const char* defect :
       {"its QC has 1 signer, and a quorum is 3.", "it reports A1, with a QC for genesis.",
        "it differs from one that came from the same sender"}) {
    EXPECT_TRUE(contains(story, std::string("Replica 3's New-view is malformed: ") + defect));
  }
}

TEST(Story, TellsABlockUnderItsOwnViewWhateverMailLedToIt) {
  Script script(make_model("jolteon"), {3, 2, 1});
  const Block first = script.forge_certified();
  script.give(2, NewView{.report = {3, 3, first}, .qc = {first, {0, 1, 3}}});
  script.forge({.view = 3});
  EXPECT_TRUE(contains(narrate(script.trace()),
                       "View 2  Replica 2 leads.\n        The leader proposes A2 on A1"));
}

TEST(Story, CallsNothingMalformedWhereAllFollowTheRules) {
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    const Model model = make_model(protocol.name);
    for (const auto& run : random_runs(model, {.byzantine = 0, .views = 8, .restarts = 1}, 1, 20)) {
      const Trace trace = explained(model, run);
      EXPECT_FALSE(contains(narrate_in_full(trace), "malformed")) << protocol.name;
      if (protocol.name != "beegees-paper") {
        EXPECT_EQ(clauses_broken_in(trace), Strings{}) << protocol.name;
      }
    }
  }
}

TEST(Story, TriesOnlyTheClausesOnWhichTheViolatedPropertyRests) {
  // The paper's New-views break keeps-votes from view 2 on, which safety does not need.
  const Trace fork = explained(replay_text(corpus_text("fork-by-equivocation")));
  EXPECT_EQ(clauses_broken_in(fork), Strings{"qc-has-quorum"});
  const Trace start = explained(replay_text(corpus_text("fork-by-equivocation"), {.until = 3}));
  EXPECT_EQ(clauses_broken_in(start), Strings{"keeps-votes"});
}

TEST(Story, SaysThatAStalledLeaderOnlyWaitsForItsTimerAndHasARepeatAlready) {
  Script script(make_model("beegees"), {3, 2});
  const Block first = script.forge({.view = 1});
  script.give(0, Proposal{first});
  for (const ReplicaId replica : {0U, 1U, 2U}) script.give(replica, Timer{Timer::Kind::view, 1});
  for (const ReplicaId sender : {0U, 1U, 1U, 2U})
    script.give(2, NewView{{2, sender, sender == 0 ? first : Block{}}});
  Trace trace = script.trace();
  trace.setup.gst = 2;
  trace.outcomes = {{{.property = "ahl", .verdict = Verdict::violated, .views = 2}}};
  std::string told;
  for (const Cause& line : stall_in_words(trace, stall_in(script.model, trace).value()))
    told += line.text + "\n";
  expect_transcript("tests/story/transcripts/stalls/timer.txt", told);
}

TEST(Story, DropsTheDescriptionOfARunThatOtherRulesHaveChanged) {
  const std::string file = corpus_text("fork-by-equivocation");
  EXPECT_NE(replay_text(file).trace.heading.description, "");
  EXPECT_EQ(replay_text(file, {.protocol = "beegees"}).trace.heading.description, "");
}

TEST(Story, BlamesTooManyFaultsAndNoClause) {
  const Model model = make_model("beegees", {}, Strings{"safety"});
  const FuzzResult found = fuzz(model, {.byzantine = 2, .views = 4}, {.runs = 20'000});
  const std::string story =
      narrate(explained(model, found.results[0].counterexample.as<beegees::Run>()));
  EXPECT_TRUE(contains(story, "Cause: only 2 of the 4 replicas are honest, and a quorum is 3."));
  EXPECT_FALSE(contains(story, "Cause: the rules"));
}

TEST(Story, SaysSoIfALongRunIsNotHeldToTheContractThroughout) {
  std::string views = R"({"leader": 0, "proposals": [{"name": "V0", "to": [0, 1, 2, 3]}]})";
  for (int view = 1; view < 200; ++view) {
    views += R"(, {"leader": 0, "proposals": [{"name": "V)" + std::to_string(view) +
             R"(", "to": [0, 1, 2, 3]}]})";
  }
  const std::string story = narrate(explained(replay_text(scenario_of("", views))));
  EXPECT_TRUE(contains(story, "Not every step was held to the contract: it takes too long from"));
}

/// The same rules, with no word on their state.
struct Undescribed : bg::Replica {
  void describe() const = delete;
};

struct DescribesBadly : bg::Replica {
  static StateFields describe(const State& /*state*/) { throw std::runtime_error("oops"); }
};

struct DescribesEveryKind : bg::Replica {
  static StateFields describe(const State& state) {
    const Block unsent(BlockContent{.view = 9}, std::nullopt);
    return {{"idle", state.inboxes.empty()}, {"mode", "fast"},
            {"peers", ReplicaSet{0, 2}},     {"QC", Certificate{state.latest, {1, 3}}},
            {"none", std::vector<Block>{}},  {"draft", unsent}};
  }
};

std::string transcript_of_a_tally(Model model) {
  Script script(std::move(model), {3, 2});
  const Block first = script.forge_certified();
  script.give(2, Timer{Timer::Kind::view, 1});
  for (const ReplicaId voter : {0U, 3U}) script.give(2, Vote{voter, first});
  script.give(0, Timer{Timer::Kind::view, 1});
  script.give(0, Timer{Timer::Kind::view, 2});
  return narrate_in_full(script.trace());
}

TEST(Transcript, ShowsTheViewGivenUpAndALeadersTally) {
  const std::string own = transcript_of_a_tally(make_model("beegees"));
  EXPECT_TRUE(contains(own, "  Replica 2  [view: 2; view given up: 1; view proposed in: 0;"));
  EXPECT_TRUE(contains(own, "votes for view 2: A1 from 0 and 3]"));
  EXPECT_TRUE(contains(own, "The vote of replica 0 goes to replica 2, the leader of view 2.\n"));
  EXPECT_TRUE(
      contains(own, "replica 1 goes to replica 2, the leader of view 2, and does not arrive"));
  EXPECT_TRUE(contains(own, "of replica 0 is for view 3, which the run does not get to."));

  const std::string observed = transcript_of_a_tally(slips::model_of(Undescribed{}));
  EXPECT_TRUE(
      contains(observed, "  Replica 2  [view: 2; view given up: 1; last vote sent: genesis"));
  EXPECT_TRUE(contains(observed, "votes received for view 2: A1 from 0 and 3]"));
}

TEST(Transcript, ShowsWhatAProtocolSaysOfItsState) {
  EXPECT_TRUE(contains(transcript_of_a_tally(slips::model_of(DescribesEveryKind{})),
                       "  Replica 0  [idle: yes; mode: fast; peers: 0 and 2; QC: A1 from 1 and 3; "
                       "draft: an unsent block of view 9]"));
  EXPECT_TRUE(contains(transcript_of_a_tally(slips::model_of(DescribesBadly{})),
                       "[error: the protocol's describe throws: oops]"));
}

TEST(Transcript, IsWhatReplayPrintsWithVerbose) {
  const Shell shell;
  const auto file = source_file("traces/corpus/jolteon/vote-twice.json");
  const std::string replay = "replay " + shell_quoted(file.string());
  const Shell::Result verbose = shell.beegees(replay + " --verbose");
  EXPECT_EQ(verbose.status, 1);
  EXPECT_TRUE(verbose.out.starts_with(narrate_in_full(explained(replay_file(file)))));
  EXPECT_TRUE(contains(shell.beegees(replay + " --json").out, R"("name": "votes-once")"));
  EXPECT_EQ(shell.beegees(replay + " --verbose --json").status, 2);
}

}  // namespace
}  // namespace beegees
