#include <fmt/format.h>
#include "checker/model/world.hpp"
#include "checker/replay/replay.hpp"
#include "tests/replay/helpers.hpp"
#include "tests/support/shell.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace {

using Strings = std::vector<std::string>;

Strings claimed_violations(const json::Document& document) {
  Strings names;
  for (const json::Value& name : document.root().at("violates").items())
    names.push_back(name.text());
  return names;
}

TEST(Corpus, EveryFileViolatesWhatItSays) {
  const auto files = json_files_in("traces/corpus");
  ASSERT_GE(files.size(), 3U);
  for (const auto& file : files) {
    SCOPED_TRACE(file);
    const json::Document document(file);
    const Strings claimed = claimed_violations(document);
    EXPECT_FALSE(claimed.empty());
    EXPECT_EQ(replay(document, {.properties = claimed}).trace.heading.violates, claimed);
  }
}

TEST(Corpus, EveryFileIsTheSameRunOnceSavedAsATrace) {
  for (const auto& file : json_files_in("traces/corpus")) {
    SCOPED_TRACE(file);
    const Trace trace = replay_file(file).trace;
    const Trace again = replay_text(write_trace(trace)).trace;
    EXPECT_EQ(write_trace(again), write_trace(trace));
    EXPECT_EQ(narrate(again), narrate(trace));
  }
}

TEST(Corpus, NoAttackWorksOnTheRepairedProtocol) {
  for (const auto& file : json_files_in("traces/corpus")) {
    const Trace trace = replay_file(file).trace;
    const std::size_t faulty = trace.setup.config.replicas - trace.setup.honest().size();
    if (faulty > trace.setup.config.tolerated_faults()) continue;
    const ReplayOptions repaired{.protocol = "beegees",
                                 .properties = {"safety", "sequentiality", "ahl"}};
    EXPECT_EQ(violations_of(replay_file(file, repaired).trace), "") << file;
  }
}

TEST(Corpus, ThePapersRulesBreakAsDescribed) {
  const Replay fork = replay_text(corpus_text("fork-by-equivocation"));
  EXPECT_EQ(violations_of(fork.trace), "safety in view 5");
  EXPECT_EQ(log_of(fork.trace, 1), Strings{"X1"});
  EXPECT_EQ(log_of(fork.trace, 2), (Strings{"Y1", "Y2"}));
  const std::vector blamed{id_named(fork.trace, "Y1"), id_named(fork.trace, "X1")};
  EXPECT_EQ(fork.trace.first_violation()->blocks, blamed);
  EXPECT_TRUE(play(fork.model, fork.trace.run()).scores().front().violated);

  EXPECT_EQ(violations_of(replay_text(corpus_text("fork-without-faults")).trace),
            "safety in view 14");
  EXPECT_EQ(violations_of(replay_text(corpus_text("commit-withheld")).trace), "ahl in view 5");
}

TEST(Corpus, TheRepairCommitsWhatThePaperWithholds) {
  const Trace trace = replay_text(corpus_text("commit-withheld"), {.protocol = "beegees"}).trace;
  EXPECT_EQ(trace.stopped, "");
  EXPECT_TRUE(trace.attack_failed());
  for (const ReplicaId replica : {0U, 1U, 2U}) EXPECT_EQ(log_of(trace, replica), Strings{"A1"});
}

// These files stand for those that users have kept. They are never regenerated.
TEST(Formats, VersionOneStaysReadable) {
  for (const auto* name : {"trace-v1.json", "scenario-v1.json"}) {
    const Trace trace = replay_file(source_file("tests/replay/files") / name).trace;
    EXPECT_EQ(trace.views, 6U) << name;
    EXPECT_EQ(log_of(trace, 0), (Strings{"A1", "B2"})) << name;
    EXPECT_EQ(trace.loop_view, 5U) << name;
  }
}

TEST(Formats, VersionTwoStaysReadable) {
  for (const auto* name : {"trace-v2.json", "scenario-v2.json"}) {
    const Trace trace = replay_file(source_file("tests/replay/files") / name).trace;
    EXPECT_EQ(violations_of(trace), "unique-qc in view 2") << name;
    EXPECT_TRUE(contains(narrate(trace), " restarts")) << name;
  }
}

TEST(Formats, VersionThreeStaysReadable) {
  for (const auto* name : {"trace-v3.json", "scenario-v3.json"}) {
    EXPECT_EQ(violations_of(replay_file(source_file("tests/replay/files") / name).trace),
              "unique-qc in view 2")
        << name;
  }
}

TEST(Formats, ANewFileNamesTheReleaseThatWroteIt) {
  const std::string said = Shell().beegees("--version").out;
  const std::string opening =
      fmt::format("\"version\": 3,\n  \"release\": \"{}\"", trimmed(said.substr(said.find(' '))));
  const Replay old = replay_file(source_file("tests/replay/files/trace-v2.json"));
  EXPECT_TRUE(contains(write_trace(old.trace), opening));
  EXPECT_TRUE(contains(scenario_text(old.model, old.trace), opening));
}

TEST(Narration, TellsARunViewByView) {
  const auto expected = source_file("tests/replay/files/scenario-v1.txt");
  const std::string story =
      narrate(replay_file(source_file("tests/replay/files/scenario-v1.json")).trace);
  if (std::getenv("BEEGEES_REGENERATE") != nullptr) write_file(expected, story);
  EXPECT_EQ(story, read_file(expected));
}

TEST(Narration, EndsWithWhatBroke) {
  EXPECT_TRUE(
      narrate(replay_text(corpus_text("fork-by-equivocation")).trace)
          .ends_with("This violates safety in view 5: replica 2 commits Y1, which conflicts "
                     "with the committed block X1.\n"
                     "  safety says: \"No two blocks committed by honest replicas conflict\".\n"));
}

}  // namespace
}  // namespace beegees
