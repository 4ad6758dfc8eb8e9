#include "checker/check/check.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"
#include "checker/replay/recorder.hpp"
#include "checker/replay/replay.hpp"
#include "tests/replay/helpers.hpp"
#include "tests/support/search_alone.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace {

std::string saved_trace(const std::string& scenario) {
  return write_trace(replay_text(corpus_text(scenario)).trace);
}

TEST(Trace, BlocksAreNamedByForkAndView) {
  const Replay fork = replay_text(corpus_text("fork-by-equivocation"));
  std::string names;
  for (const Trace::NamedBlock& block : trace_of(fork.model, fork.trace.run()).blocks)
    names += block.name + " ";
  EXPECT_EQ(names, "genesis A1 B1 A2 B2 A3 B3 A4 B4 B5 ");
}

TEST(Trace, AnIllegalRunFromAnEngineIsAFaultInTheTool) {
  const beegees::Run run{.actions = {Input{0, Timer{Timer::Kind::view, 1}}}};
  EXPECT_THROW(trace_of(make_model("beegees"), run), std::logic_error);
}

TEST(Trace, RandomRunsOfEveryProtocolSurviveSavingAndCutting) {
  const Bounds bounds{.replicas = 7, .byzantine = 1, .crashed = 1, .views = 6};
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    const Model model = make_model(protocol.name);
    for (const beegees::Run& run : random_runs(model, bounds, 1, 10)) {
      const Trace trace = trace_of(model, run);
      const std::string text = write_trace(trace);
      ASSERT_EQ(write_trace(replay_text(text).trace), text);

      const Trace cut = replay_text(text, {.until = 3}).trace;
      EXPECT_LE(cut.views, 3U);
      for (const Trace::NamedBlock& part : cut.blocks)
        EXPECT_TRUE(trace.blocks[id_named(trace, part.name)].voters.includes(part.voters));
    }
  }
}

TEST(Trace, UntilStopsAfterThatView) {
  for (const std::string& text :
       {corpus_text("fork-by-equivocation"), saved_trace("fork-by-equivocation")}) {
    const Trace trace = replay_text(text, {.until = 4}).trace;
    EXPECT_EQ(trace.views, 4U);
    EXPECT_EQ(log_of(trace, 1), std::vector<std::string>{"X1"});
    EXPECT_EQ(violations_of(trace), "");
    EXPECT_EQ(violations_of(replay_text(text, {.until = 5}).trace), "safety in view 5");
  }
}

TEST(Trace, OneThatNoLongerFitsNamesTheFirstEventThatDiffers) {
  // As if the code behind the name had been repaired since the trace was written.
  const std::string stale = replaced(saved_trace("commit-withheld"), R"("beegees-paper")",
                                     R"("beegees", "mutations": ["descendant-votes"])");
  const std::string error = replay_error(stale);
  EXPECT_TRUE(
      contains(error, "the trace no longer fits the code: the first difference is at event"));
  EXPECT_TRUE(contains(error,
                       "where replica 0 gets the proposal A5: in the file it votes for A5, but now "
                       "it commits A1 and votes for A5"));

  const Trace trace = replay_text(stale, {.rules_changed = true}).trace;
  EXPECT_TRUE(trace.attack_failed());
  EXPECT_TRUE(contains(error, trace.departure));
}

TEST(Trace, ARewordedRemarkIsNoDifference) {
  const std::string text = replaced(saved_trace("hotstuff/never-unlock"), "forbids it", "says no");
  EXPECT_EQ(violations_of(replay_text(text).trace), "chl in view 4");
}

TEST(Trace, ALeadersBlockMustBeTheOneInTheFile) {
  const std::string text = replaced(saved_trace("commit-withheld"), R"("proposer": 0,)",
                                    R"("proposer": 0, "batch": [9],)");
  EXPECT_TRUE(contains(replay_error(text), "events[0]: the trace no longer fits the code"));
}

TEST(Trace, NoFileCanForgeAnHonestSignature) {
  const std::string text = replaced(saved_trace("fork-by-equivocation"), R"("voters": [0, 1, 3])",
                                    R"("voters": [0, 1, 2])");
  EXPECT_TRUE(contains(replay_error(text),
                       "makes X2, cannot happen: its QC holds a vote that was never cast"));
}

TEST(Trace, UnderOtherRulesItRunsAsFarAsItGoes) {
  for (const auto* name : {"fork-by-equivocation", "fork-without-faults", "commit-withheld"}) {
    const Trace trace = replay_text(saved_trace(name), {.protocol = "beegees"}).trace;
    EXPECT_EQ(violations_of(trace), "") << name;
    EXPECT_TRUE(contains(narrate(trace), "the attack no longer works")) << name;
  }
}

struct ReachesViewFive {
  static constexpr auto name = "reaches-view-five";
  static constexpr auto summary = "";
  static constexpr auto kind = PropertyKind::witness;
  static constexpr auto observes = Observes::history;

  static void on(const Voted& vote, Judge& judge) {
    if (vote.block.view() == 5) judge.reach();
  }
};

TEST(Trace, ARunThatMissesAWitnessSaysNothingAgainstIt) {
  const auto verdict = [](View until) {
    Replay replay = replay_text(corpus_text("commit-withheld"), {.until = until});
    replay.model.properties = {&property_of<ReachesViewFive>};
    return trace_of(replay.model, replay.trace.run()).outcomes.front().verdict;
  };
  EXPECT_EQ(verdict(4), Verdict::vacuous);
  EXPECT_EQ(verdict(5), Verdict::holds);
}

struct SearchCase {
  std::string protocol;
  std::vector<std::string> mutations;
  std::string property;
  Bounds bounds;
};

TEST(ToScenario, ACounterexampleOfTheViewsEngineReplaysToTheSameViolation) {
  const GstPolicy from_start{GstPolicy::Kind::fixed, 1};
  const LeaderPolicy round_robin{LeaderPolicy::Kind::round_robin};
  const std::vector<SearchCase> cases{
      {"beegees-paper", {}, "unique-qc", {.views = 3}},
      {"beegees", {}, "safety", {.byzantine = 2}},
      {"beegees", {"no-materialization"}, "ahl", {.leaders = round_robin, .gst = from_start}},
      {"beegees", {"propose-twice"}, "ahl", {.views = 3}},
      {"beegees", {"forget-vote-on-restart"}, "unique-qc", {.views = 2, .restarts = 1}},
      {"jolteon", {}, "sequentiality", {.views = 3}},
      {"fast-hotstuff", {"small-quorum"}, "safety", {}},
      {"casper-ffg", {}, "ahl", {.byzantine = 0, .crashed = 1, .gst = from_start}},
      {"hotstuff",
       {},
       "progress",
       {.byzantine = 0, .crashed = 1, .views = {}, .leaders = round_robin, .gst = from_start}},
  };
  for (const auto& [protocol, mutations, property, bounds] : cases) {
    SCOPED_TRACE(testing::Message() << protocol << " " << property);
    const Model model = make_model(protocol, mutations, std::vector{property});
    const PropertyResult finding = check_with_shared_audit(model, bounds).results.front();
    ASSERT_TRUE(finding.counterexample);
    const Trace trace = trace_of(model, finding.counterexample.as<beegees::Run>());
    ASSERT_NE(violations_of(trace), "");
    const Trace again = replay_text(scenario_text(model, trace), {.properties = {property}}).trace;
    EXPECT_EQ(violations_of(again), violations_of(trace));
  }
}

TEST(ToScenario, AScenarioComesBackAsTheSameRun) {
  for (const auto* name : {"fork-by-equivocation", "fork-without-faults", "commit-withheld"}) {
    const Replay replay = replay_text(saved_trace(name));
    const std::string text = scenario_text(replay.model, replay.trace);
    EXPECT_EQ(write_trace(replay_text(text).trace), saved_trace(name));
  }
}

TEST(ToScenario, ARunThatNoScenarioCanExpressIsRefusedWithTheReason) {
  const Model model = make_model("beegees", std::vector<std::string>{"vote-after-timeout"});
  const std::string views = R"({"leader": 0, "proposals": [{"name": "A1", "to": [0, 1]}]},
      {"leader": 1, "proposals": [{"name": "A2", "new_views": [0, 1, 2], "to": [3]}]})";
  // Replica 2 votes in view 1 after its New-view for view 2 has said that it did not.
  beegees::Run run = replay_text(scenario_of("", views)).trace.run();
  const Block first = play(model, run).signatures().blocks_of(1).front().block;
  run.actions.emplace_back(Input{2, Proposal{first}});

  EXPECT_TRUE(contains(error_of([&] { scenario_text(model, trace_of(model, run)); }),
                       "cannot be expressed as a scenario: in view 2, A2 cannot be made"));
}

}  // namespace
}  // namespace beegees
