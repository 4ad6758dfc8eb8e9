// Replicas and properties that die. Those that do more than throw get a process of their own.

#include <fmt/format.h>

#include "checker/replay/recorder.hpp"
#include "tests/cases/cases.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/mpirun.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees {
namespace {

using testing::IsSubstring;

struct Deaths : Cases {
  static std::string line_for(const std::string& arguments) {
    return shell_quoted(BEEGEES_DEATHS_BINARY) + " " + arguments;
  }
  Shell::Result doomed(const std::string& arguments) const {
    return shell.run(line_for(arguments + " --protocol doomed"));
  }

  /// The entry for no-crash, which has to be the last and the only one that is violated.
  static nlohmann::json no_crash_in(const Shell::Result& result) {
    EXPECT_EQ(result.status, 1) << result.out << result.err;
    nlohmann::json properties = nlohmann::json::parse(result.out).at("properties");
    nlohmann::json last = properties.back();
    EXPECT_EQ(last["name"], "no-crash");
    EXPECT_EQ(last["verdict"], "violated");
    properties.erase(properties.size() - 1);
    for (const auto& other : properties)
      EXPECT_TRUE(other["verdict"] == "incomplete" || other["verdict"] == "unproved") << other;
    return last;
  }

  /// The command has to save a run of at most so many events, in which a replay finds `cause` too.
  void expect_death(const std::string& arguments, const std::string& cause, std::size_t events) {
    SCOPED_TRACE(arguments);
    const nlohmann::json found = no_crash_in(doomed(arguments + " --json"));
    EXPECT_PRED_FORMAT2(IsSubstring, cause, found["explanation"].get<std::string>());
    const std::string trace = found["trace"];
    EXPECT_LE(nlohmann::json::parse(read_file(shell.path(trace)))["events"].size(), events);
    const nlohmann::json replayed = no_crash_in(shell.run(line_for("replay --json " + trace)));
    EXPECT_EQ(replayed["explanation"], found["explanation"]);
    EXPECT_EQ(replayed["views"], found["views"]);
  }
};

TEST_F(Deaths, EachMannerIsNamed) {
  for (const auto& [manner, cause] :
       std::map<std::string, std::string>{{"on-rival", "throws: a view has one block"},
                                          {"throws-7", "throws a value of type int"},
                                          {"asserts", "fails the assertion at deaths.cpp:"},
                                          {"aborts", "aborts"},
                                          {"terminates", "calls std::terminate"},
                                          {"follows-null", "follows a null pointer"},
                                          {"traps", "hits a trap"},
                                          {"recurses", "overflows the stack"},
                                          {"recurses-and-allocates", "overflows the stack"},
                                          {"exits", "calls exit(0)"},
                                          {"exits-at-once", "calls _exit(0)"},
                                          {"ends-its-thread", "calls pthread_exit"},
                                          {"piles-up", "asks for more than 256 MiB"}})
    expect_death("fuzz --threads 2 --mutate " + manner, "'s step " + cause, 5);
}

TEST_F(Deaths, ARemarkThatPointsNowhereIsOne) {
  expect_death("check --mutate in-remark", "'s step follows a null pointer", 12);
}

TEST_F(Deaths, AnEndlessLoopIsOneToo) {
  const nlohmann::json found = no_crash_in(doomed("fuzz --mutate loops --threads 1 --json"));
  EXPECT_PRED_FORMAT2(IsSubstring, "step does not return within 1 s", found.dump());
}

TEST_F(Deaths, DISABLED_SlowEveryCommandEndsEveryHang) {
  for (const char* command : {"fuzz --max-time 0.1", "fuzz --timed", "check", "prove"}) {
    for (const char* manner : {"loops", "sleeps"})
      expect_death(fmt::format("{} --mutate {}", command, manner), "does not return", 30);
  }
}

TEST_F(Deaths, EachFunctionIsNamed) {
  for (const auto& [place, function] :
       std::map<std::string, std::string>{{"in-initial", "replica 3's initial"},
                                          {"in-validate", "validate"},
                                          {"in-hash", "hash"},
                                          {"in-equal", "operator=="},
                                          {"in-sketch", "sketch"},
                                          {"in-outlook", "outlook"},
                                          {"on-third-new-view", "step"}}) {
    for (const char* command : {"fuzz", "fuzz --timed"}) {
      expect_death(fmt::format("{} --mutate follows-null --mutate {}", command, place),
                   function + " follows a null pointer", 20);
    }
  }
  expect_death("fuzz --restarts 1 --mutate in-restart", "restart throws", 20);
}

TEST_F(Deaths, AreToldAsAStory) {
  const Shell::Result result = doomed("fuzz --mutate exits --junit report.xml");
  for (const char* part : {"Counterexample to no-crash\n", "The leader also proposes B",
                           " dies: its step calls exit(0).\n", "This violates no-crash in view 1"})
    EXPECT_PRED_FORMAT2(IsSubstring, part, result.out);
  EXPECT_PRED_FORMAT2(IsSubstring, "<failure message=\"violated in view 1: replica",
                      read_file(shell.path("report.xml")));
}

TEST_F(Deaths, ATraceFitsRulesThatAreMended) {
  ASSERT_EQ(doomed("fuzz --mutate in-hash --trace-out death.json").status, 1);
  nlohmann::ordered_json trace = nlohmann::ordered_json::parse(read_file(shell.path("death.json")));
  trace["mutations"] = {"in-restart"};
  write_file(shell.path("death.json"), trace.dump());
  const Shell::Result result = shell.run(line_for("replay death.json --property no-crash"));
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_PRED_FORMAT2(IsSubstring, "no-crash  holds", result.out);
}

TEST_F(Deaths, EndAScenarioAndATwinsFile) {
  for (const char* run : {"traces/corpus/fork-across-gaps.json", "tests/twins/across-gaps.json"}) {
    const std::string path = shell_quoted(std::string(BEEGEES_SOURCE_DIR "/") + run);
    no_crash_in(doomed("replay --mutate aborts --mutate in-sketch --json " + path));
  }
}

TEST_F(Deaths, NoCrashIsListedOnlyIfNamedOrViolated) {
  const std::string healthy = "fuzz --protocol slips --runs 50";
  EXPECT_EQ(verdicts_of(healthy + " --property safety", 0), "safety not-found");
  EXPECT_EQ(verdicts_of(healthy + " --property no-crash", 0), "no-crash not-found");
  EXPECT_EQ(verdicts_of(healthy + " --property safety --expect-violation no-crash", 1),
            "safety not-found, no-crash not-found");
  EXPECT_EQ(doomed("fuzz --expect-violation no-crash").status, 0);
  EXPECT_EQ(doomed("fuzz --expect-violation safety").status, 1);
}

TEST_F(Deaths, AFaultOfTheToolIsNotBlamedOnTheReplica) {
  const Shell::Result result = doomed("fuzz --mutate fails-the-tool");
  EXPECT_EQ(result.status, 4);
  EXPECT_EQ(result.out, "");
}

TEST_F(Deaths, APropertyThatDiesIsNamed) {
  for (const auto& [property, cause] :
       {std::pair{"faulting", "follows a null pointer"}, std::pair{"exiting", "calls exit(0)"}}) {
    const Shell::Result result = shell.run(line_for("fuzz --property ") + property);
    EXPECT_EQ(result.status, 2);
    EXPECT_EQ(result.err, fmt::format("beegees: the property {}: its handler of Committed {}\n",
                                      property, cause));
  }
}

TEST_F(Deaths, OneThatNeedsMoreThanFFaultsIsNoViolation) {
  const Shell::Result result = doomed("fuzz --mutate on-two-qcs --byzantine 2 --property no-crash");
  EXPECT_EQ(result.status, 3);
  EXPECT_PRED_FORMAT2(IsSubstring, "no run with at most f Byzantine replicas", result.out);
}

TEST_F(Deaths, NorDoesItStopTheAudit) {
  const Shell::Result result = doomed(
      "check --mutate on-two-qcs --mutate asserts --views 3 --property safety --property no-crash");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_PRED_FORMAT2(IsSubstring, "safety    holds", result.out);
  EXPECT_PRED_FORMAT2(IsSubstring, "no-crash  not-found", result.out);
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "zero == 1", result.err);
}

TEST_F(Deaths, DISABLED_SlowNorAProof) {
  const Shell::Result result =
      doomed("prove --mutate on-two-qcs --mutate asserts --property safety --property no-crash");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_PRED_FORMAT2(IsSubstring, "no-crash  not-found", result.out);
  EXPECT_PRED_FORMAT2(IsSubstring, "The rules die on some hostile input", result.out);
}

TEST_F(Deaths, NothingIsProvedOfRulesThatDie) {
  expect_death("prove --mutate exits", "step calls exit(0)", 5);
}

TEST_F(Deaths, TheAuditLeadsToOneThatTheSearchLeavesOut) {
  expect_death("check --mutate asserts", "step fails the assertion", 5);
}

TEST_F(Deaths, ARivalBlockThatThrows) {
  EXPECT_EQ(verdicts_of("fuzz --protocol two --mutate rival-block-throws --property safety", 1),
            "safety incomplete, no-crash violated");
}

TEST_F(Deaths, AThirdBlockThatThrows) {
  const std::string slip = " --protocol slips --mutate third-block-asserts --property safety";
  for (const std::string& command : {"fuzz --equivocations 3" + slip, "check" + slip})
    EXPECT_EQ(verdicts_of(command, 1), "safety incomplete, no-crash violated");
  EXPECT_EQ(verdicts_of("prove --contract beegees" + slip, 1),
            "safety unproved, no-crash violated");
  EXPECT_EQ(run("replay " + file("runs/third-block-asserts.json")).status, 1);
}

#ifdef BEEGEES_MPIEXEC
TEST_F(Deaths, OneOnAnyRankIsTold) {
  if (shell.run(BEEGEES_MPIEXEC " --version").out.find("Open") == std::string::npos)
    GTEST_SKIP() << "the launcher is not Open MPI's";
  no_crash_in(shell.run(
      std::string(mpirun) + " -n 2 env LD_PRELOAD=" + shell_quoted(BEEGEES_STRICT_MPI) + " " +
      line_for("check --protocol doomed --mutate follows-null --mutate under-one-leader --views 1 "
               "--property safety --threads 1 --json")));
}
#endif

/// Without random runs, and with the audit of rules that do not die.
template <class Replica>
void expect_search_to_find(const Model& healthy, const Bounds& bounds, Engine engine,
                           const std::function<bool(const Event&, const Effects&)>& is_fatal) {
  Model model = healthy;
  model.protocol = slips::tampering<Replica>([=](const Config&, const Event& event, auto& next) {
                     if (is_fatal(event, next.effects)) throw std::runtime_error("no");
                   }).protocol;
  audit_of(healthy, bounds);
  const PropertyResult found = search_alone(model, bounds, {.engine = engine}).results.back();
  ASSERT_EQ(found.property, "no-crash");
  EXPECT_EQ(trace_of(model, found.counterexample.as<Run>()).death, "step throws: no");
}

TEST(DeathsInASearch, BecomeRuns) {
  const auto commits_across_gap = [](const Event& event, const Effects& effects) {
    const auto* proposal = std::get_if<Proposal>(&event);
    return proposal != nullptr && proposal->block.view() > proposal->block.height() &&
           std::ranges::any_of(effects,
                               [](auto& one) { return std::holds_alternative<Commit>(one); });
  };
  const auto materializes = [](const Event&, const Effects& effects) {
    return std::ranges::any_of(effects, [](const Effect& effect) {
      const auto* proposal = sent<Proposal>(effect);
      return proposal != nullptr && !proposal->block.new_views().empty() &&
             proposal->block.certified().view() == 2;
    });
  };
  const auto hears_of_a_vote = [](const Event& event, const Effects&) {
    const auto* new_view = std::get_if<NewView>(&event);
    return new_view != nullptr && !new_view->report.block.is_genesis();
  };
  const Model beegees = make_model("beegees");
  const Bounds in_turn{.leaders = {LeaderPolicy::Kind::round_robin}};
  for (const Bounds& bounds : {Bounds{}, in_turn}) {
    expect_search_to_find<bg::Replica>(beegees, bounds, Engine::views, commits_across_gap);
    expect_search_to_find<bg::Replica>(beegees, bounds, Engine::views, materializes);
    expect_search_to_find<bg::Replica>(beegees, bounds, Engine::views, hears_of_a_vote);
  }
  expect_search_to_find<bg::Replica>(beegees, in_turn, Engine::messages, hears_of_a_vote);
  const Model jolteon = make_model("jolteon");
  expect_search_to_find<slips::Jolteon>(jolteon, {}, Engine::views, commits_across_gap);
  expect_search_to_find<slips::Jolteon>(jolteon, {}, Engine::views, hears_of_a_vote);
}

}  // namespace
}  // namespace beegees
