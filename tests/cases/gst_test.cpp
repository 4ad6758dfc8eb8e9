// After GST the model gives a replica what a network can, and no more.

#include "tests/cases/cases.hpp"
#include "tests/support/transcripts.hpp"

namespace beegees {
namespace {

using AfterGst = Cases;

TEST_F(AfterGst, AReplicaThatFollowsAFarBlockLosesChl) {
  EXPECT_EQ(verdicts_of("check --protocol three --mutate future-vote --property chl", 1),
            "chl violated");
  EXPECT_EQ(verdicts_of("fuzz --protocol three --runs 3000", 0),
            "safety not-found, chl not-found, synchrony not-found");
}

TEST_F(AfterGst, AReplacedTimerMayStillFire) {
  EXPECT_EQ(verdicts_of("fuzz --protocol two --mutate untagged-timer --property chl --views 4 "
                        "--trace-out run.json",
                        1),
            "chl violated");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "which was replaced", run("replay run.json").out);
  report_of("replay run.json --protocol two", 0);
}

TEST_F(AfterGst, TheStoryOfAStallTellsWhatTheLeaderDoesWithEachMessage) {
  for (const std::string name : {"inbox-cap-2", "low-timeout-dropped"}) {
    expect_transcript("tests/story/transcripts/stalls/" + name + ".txt",
                      run("export " + file("runs/" + name + ".json")).out);
  }
}

TEST_F(AfterGst, TimeoutsThatComeTooEarlyRaiseNoAlarm) {
  for (const std::string flags : {"--mutate ok-echo", "--byzantine 0 --crashed 1"}) {
    EXPECT_EQ(verdicts_of("fuzz --protocol two --property chl --views 4 --runs 20000 " + flags, 0),
              "chl not-found");
  }
}

TEST_F(AfterGst, DISABLED_SlowSoundJolteonsHold) {
  for (const std::string flags : {"two --mutate ok-echo", "two --crashed 1", "jolteon --crashed 1"})
    EXPECT_EQ(verdicts_of("check --protocol " + flags, 0), "safety holds, chl holds");
}

TEST_F(AfterGst, AReceiverValidatesABlockForItself) {
  EXPECT_EQ(verdicts_of("fuzz --protocol slips --mutate exact-quorum-unchecked --property ahl", 1),
            "ahl violated");
}

TEST_F(AfterGst, JunkThatSetsTheViewTimerAgainStallsATimedRun) {
  EXPECT_EQ(verdicts_of("fuzz --timed --protocol slips --mutate junk-sets-timer --property "
                        "synchrony --runs 1000",
                        1),
            "synchrony violated");
}

}  // namespace
}  // namespace beegees
