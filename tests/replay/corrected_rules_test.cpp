// A trace outlives the rules that made it.

#include "tests/replay/helpers.hpp"
#include "tests/support/shell.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace {

constexpr auto old_file = "tests/replay/files/jolteon-of-0.1.json";
constexpr auto correction = "built-in rules of jolteon have been corrected since";

std::string old_text() { return read_file(source_file(old_file)); }

TEST(CorrectedRules, TheTraceIsToldWholeAndJudgedAsRecorded) {
  for (const bool rules_changed : {false, true}) {
    const Trace trace = replay_text(old_text(), {.rules_changed = rules_changed}).trace;
    EXPECT_EQ(violations_of(trace), "safety in view 5");
    EXPECT_EQ(trace.steps.size(), 28U);
    EXPECT_TRUE(contains(narrate(trace), correction));
  }
}

TEST(CorrectedRules, TheVerdictComesFromTheRunAndNotFromTheHeading) {
  const std::string harmless = replaced(old_text(), R"({"type": "commit", "block": "A1"}, )", "");
  EXPECT_EQ(violations_of(replay_text(harmless).trace), "");
  EXPECT_EQ(violations_of(replay_text(old_text(), {.until = 4}).trace), "");
}

TEST(CorrectedRules, ItStillCannotForgeASignature) {
  const std::string forged =
      replaced(old_text(), R"("A3", "voters": [0, 1, 3])", R"("A3", "voters": [0, 2, 3])");
  EXPECT_TRUE(contains(replay_error(forged), "a vote that was never cast"));
}

TEST(CorrectedRules, ItKeepsItsReleaseWhenItIsSavedAgain) {
  const Trace again = replay_text(write_trace(replay_text(old_text()).trace)).trace;
  EXPECT_TRUE(again.is_as_recorded);
  EXPECT_EQ(violations_of(again), "safety in view 5");
}

TEST(CorrectedRules, NamingTheRulesTriesTodays) {
  const Trace trace =
      replay_text(old_text(), {.protocol = "jolteon", .mutations = {"commit-across-gaps"}}).trace;
  EXPECT_FALSE(trace.is_as_recorded);
  EXPECT_TRUE(contains(trace.stopped, "a New-view that was never sent"));
}

TEST(CorrectedRules, ALaterTraceThatDoesNotFitIsStillRefused) {
  for (const char* opening : {R"("version": 2,)", R"("version": 3, "release": "0.10.0",)"}) {
    EXPECT_TRUE(contains(replay_error(replaced(old_text(), R"("version": 1,)", opening)),
                         "no longer fits"));
  }
}

TEST(CorrectedRules, EachCommandSaysSo) {
  const Shell shell;
  const std::string file = shell_quoted(source_file(old_file).string());
  for (const char* flags : {"", " --json", " --verbose"}) {
    const Shell::Result replayed = shell.beegees("replay " + file + flags);
    EXPECT_EQ(replayed.status, 1);
    EXPECT_TRUE(contains(replayed.out, correction));
  }
  const Shell::Result drawn = shell.beegees("export " + file + " --to html");
  EXPECT_EQ(drawn.status, 0);
  EXPECT_TRUE(contains(drawn.out, correction));
}

}  // namespace
}  // namespace beegees
