#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/search/checkpoint/manifest.hpp"
#include "tests/support/mpirun.hpp"
#include "tests/support/shell.hpp"

namespace beegees {
namespace {

using testing::IsSubstring;

[[maybe_unused]] constexpr auto small_holding =
    "--protocol beegees-paper --property safety --byzantine 0 --gst never --views 9";
constexpr auto small_violated =
    "--protocol beegees-paper --property ahl --leaders rotating --gst 1 --views 5";

constexpr auto kept_checkpoints = BEEGEES_SOURCE_DIR "/tests/search/checkpoint-v1/";

struct CheckCommand : testing::Test {
  static std::string command(std::string_view arguments) {
    return fmt::format("{} check {} --long-runs 0 --json --trace-out trace.json --force",
                       shell_quoted(BEEGEES_BINARY), arguments);
  }

  /// Runs a command line, and returns all of its result that may not depend on how it was run.
  nlohmann::json essence_of(const std::string& line) {
    std::filesystem::remove(shell.path("trace.json"));
    const auto [status, out, err] = shell.run(line);
    EXPECT_LE(status, 1) << err;
    report = nlohmann::json::parse(out);
    return {status,
            report.at("states"),
            report.at("states_per_view"),
            report.at("transitions"),
            report.at("properties"),
            status == 1 ? read_file(shell.path("trace.json")) : ""};
  }

  /// That of a plain run. Each run begins with an audit, so the tests share them.
  nlohmann::json expected_of(const std::string& arguments) {
    static std::map<std::string, nlohmann::json> known;
    if (!known.contains(arguments))
      known[arguments] = essence_of(command(arguments) + " --threads 1");
    return known.at(arguments);
  }

  /// Puts in `folder` what `check --views 3` saves.
  void save_three_views(std::string_view folder) const {
    static const Shell first;
    static const int status =
        first.beegees("check --views 3 --long-runs 0 --checkpoint saved").status;
    ASSERT_EQ(status, 0);
    std::filesystem::copy(first.path("saved"), shell.path(folder),
                          std::filesystem::copy_options::recursive);
  }

  Shell shell;
  nlohmann::json report;
};

TEST_F(CheckCommand, GivesTheSameResultOnAnyThreads) {
  const auto expected = expected_of(small_violated);
  EXPECT_EQ(essence_of(command(small_violated) + " --threads 5"), expected);
  EXPECT_EQ(shell.beegees("replay trace.json").status, 1);
}

TEST_F(CheckCommand, SaysWhatItWithdrewAndSavesAWitnessThatReplays) {
  const auto [status, out, err] =
      shell.beegees("check --mutate qc-may-regress --views 3 --long-runs 0 --json");
  EXPECT_EQ(status, 0) << err;
  report = nlohmann::json::parse(out);
  std::vector<std::string> withdrawn;
  for (const auto& assumption : report["assumptions"]) {
    if (assumption["status"] == "confirmed") continue;
    withdrawn.push_back(assumption["name"]);
    EXPECT_EQ(shell.beegees("replay " + assumption["trace"].get<std::string>()).status, 0);
  }
  EXPECT_EQ(withdrawn, std::vector<std::string>{"qc-never-regresses"});
  const std::string text =
      shell.beegees("check --mutate qc-may-regress --views 2 --long-runs 0").out;
  EXPECT_PRED_FORMAT2(IsSubstring, "Withdrawn: qc-never-regresses: ", text);
  EXPECT_PRED_FORMAT2(IsSubstring, "Rests on ", text);
}

TEST_F(CheckCommand, AFinishedRunGoesOnWithMoreViews) {
  const std::string bounds = "--protocol beegees-paper --property ahl --leaders rotating --gst 1";
  const auto expected = expected_of(bounds + " --views 5");
  essence_of(command(bounds + " --views 4 --checkpoint saved"));
  EXPECT_EQ(essence_of(command(bounds + " --views 5 --checkpoint saved")), expected);
  EXPECT_EQ(report["resumed"], true);
}

TEST_F(CheckCommand, RefusesACheckpointOfOtherBounds) {
  save_three_views("saved");
  const auto bounds = shell.beegees("check --views 3 --gst 2 --checkpoint saved");
  EXPECT_EQ(bounds.status, 2);
  EXPECT_PRED_FORMAT2(IsSubstring, "it was made with --gst any, not 2", bounds.err);
}

TEST_F(CheckCommand, AnotherBuildOfTheSameSourcesResumesACheckpoint) {
  save_three_views("saved");
  essence_of(
      "cp " + shell_quoted(BEEGEES_BINARY) +
      " other && echo >>other && ./other check --views 4 --checkpoint saved --long-runs 0 --json");
  EXPECT_EQ(report["resumed"], true);
}

struct KeptCheckpoint {
  std::string folder;
  std::string protocol;
  std::vector<std::string> properties;
  std::string bounds;
  bool has_todays_rules = true;

  friend std::ostream& operator<<(std::ostream& out, const KeptCheckpoint& kept) {
    return out << kept.folder;
  }
};

struct ReleasedCheckpoint : CheckCommand, testing::WithParamInterface<KeptCheckpoint> {};

// This guards the engines: a checkpoint that is redone shows that their keys or choices have
// changed, or else the rules.
TEST_P(ReleasedCheckpoint, ResumesAndGivesTheResultOfAFreshRun) {
  const auto& [folder, protocol, properties, bounds, has_todays_rules] = GetParam();
  std::string line = command(fmt::format("--protocol {} {}", protocol, bounds));
  for (const std::string& property : properties) line += " --property " + property;
  const auto expected = essence_of(line + " --disable-reduction unseen-blocks" +
                                   " --disable-reduction uncertified-blocks");
  std::filesystem::copy(kept_checkpoints + folder, shell.path("saved"),
                        std::filesystem::copy_options::recursive);
  EXPECT_EQ(essence_of(line + " --checkpoint saved"), expected);
  EXPECT_EQ(report["resumed"], has_todays_rules);
}

INSTANTIATE_TEST_SUITE_P(
    Each, ReleasedCheckpoint,
    testing::Values(KeptCheckpoint{"every-schedule", "beegees", {}, "--views 4"},
                    KeptCheckpoint{"paper-ahl",
                                   "beegees-paper",
                                   {"ahl", "safety"},
                                   "--leaders rotating --gst 1 --views 6"},
                    KeptCheckpoint{"hotstuff-progress",
                                   "hotstuff",
                                   {"progress"},
                                   "--crashed 1 --leaders round-robin --gst 1 --views unbounded",
                                   false},
                    KeptCheckpoint{
                        "messages",
                        "beegees",
                        {},
                        "--engine messages --leaders 0,1 --gst 1 --equivocations 1 --views 2"}));

TEST_F(CheckCommand, ACheckpointFromBeforeOfferedBlocksResumesWithoutThem) {
  const std::string messages =
      "--engine messages --leaders 0,1 --gst 1 --equivocations 1 --views 2";
  for (const auto& [folder, flags] :
       {std::pair<std::string, std::string>{"0.2-every-schedule", "--views 4"},
        {"0.2-every-schedule", "--views 5"},
        {"0.2-messages", messages}}) {
    SCOPED_TRACE(flags);
    std::filesystem::copy(
        kept_checkpoints + folder, shell.path(folder),
        std::filesystem::copy_options::recursive | std::filesystem::copy_options::skip_existing);
    const auto expected = essence_of(command(flags + " --disable-reduction offered-blocks"));
    EXPECT_EQ(essence_of(command(flags) + " --checkpoint " + folder), expected);
    EXPECT_EQ(report["resumed"], true);
  }
}

TEST_F(CheckCommand, AReleasedCheckpointKeepsItsWideKeysHoweverOftenItIsResumed) {
  const std::string line =
      command("--property single-proposal --property valid-extends-commit --leaders 0,3,1 --gst 1");
  std::filesystem::copy(std::string(kept_checkpoints) + "history", shell.path("saved"));
  for (const char* views : {" --views 4", " --views 5"}) {
    const auto expected = essence_of(line + views + " --disable-reduction narrow-reads" +
                                     " --disable-reduction unseen-blocks");
    EXPECT_EQ(essence_of(line + views + " --checkpoint saved"), expected);
    EXPECT_EQ(report["resumed"], true);
  }
}

TEST_F(CheckCommand, DISABLED_SlowGivesUpAWideSearchForAPropertyThatItCannotShowToHold) {
  const auto [status, out, err] =
      shell.run("timeout 120 " + command("--property request-logged-once --views 6 --threads 1"));
  EXPECT_EQ(status, 3) << err;
  EXPECT_PRED_FORMAT2(IsSubstring, "without the assumption request-logged-once:within-search", out);
}

TEST_F(CheckCommand, TrustResumesWhatCannotBeComparedButNeverOtherRules) {
  const auto save_as = [&](const char* folder, const char* code) {
    save_three_views(folder);
    std::filesystem::remove_all(shell.path(folder) / "views-3");
    auto manifest = search::Manifest::decode(read_file(shell.path(folder) / "manifest"));
    manifest.code = code;
    write_file(shell.path(folder) / "manifest", manifest.encode());
  };
  save_as("opaque", "program 0123456789abcdef");
  const auto redone = shell.beegees("check --views 3 --checkpoint opaque --long-runs 0");
  EXPECT_EQ(redone.status, 0);
  EXPECT_PRED_FORMAT2(IsSubstring, "the search is redone in opaque/redone-1", redone.err);
  const auto trusted =
      shell.beegees("check --views 3 --checkpoint opaque --trust-checkpoint --long-runs 0");
  EXPECT_PRED_FORMAT2(IsSubstring, "Resumed", trusted.out);
  EXPECT_PRED_FORMAT2(IsSubstring, "a checkpoint from other code (program 0123", trusted.err);

  save_as("edited", "engine 1, rules 0123");
  essence_of(command("--views 3 --checkpoint edited --trust-checkpoint"));
  EXPECT_EQ(report["resumed"], false);
}

TEST_F(CheckCommand, ASignalOrATimeLimitGivesTheVerdictsSoFar) {
  // The tests may have been started under nohup.
  const std::string endless =
      "env --default-signal=HUP " + command("--views unbounded --threads 1 --checkpoint saved");
  const auto signalled = [&](std::string_view signal) {
    return fmt::format(
        "rm -rf saved; {} & until [ -e saved/manifest ] || ! kill -0 $!; do sleep 0.01; done; "
        "kill -{} $!; wait $!",
        endless, signal);
  };
  for (const std::string& line :
       {signalled("TERM"), signalled("HUP"), endless + " --max-time 0.1"}) {
    const auto [status, out, err] = shell.run(line);
    EXPECT_EQ(status, 3) << err;
    EXPECT_EQ(nlohmann::json::parse(out)["properties"][0]["verdict"], "incomplete");
  }
}

TEST_F(CheckCommand, WarnsAtOnceIfItCouldNotSpill) {
  const auto [status, out, err] = shell.run("TMPDIR=nowhere " + command("--views 1"));
  EXPECT_EQ(status, 0);
  EXPECT_PRED_FORMAT2(IsSubstring, "warning: cannot create a spill file in nowhere", err);
}

TEST_F(CheckCommand, DrawsAClosedGraph) {
  essence_of(
      command("--byzantine 0 --leaders round-robin --gst 1 --views unbounded --graph graph.dot"));
  EXPECT_EQ(report["closed"], true);
  EXPECT_PRED_FORMAT2(IsSubstring, fmt::format("\n{} [label=", report["states"].get<int>() - 1),
                      read_file(shell.path("graph.dot")));
}

TEST_F(CheckCommand, BadFlagsGetOneLineThatNamesTheCause) {
  for (const auto& [flags, cause] : {std::pair{"--disable-reduction symetry", "symmetry"},
                                     {"--spill-dir nowhere", "nowhere"},
                                     {"--checkpoint-interval 5", "--checkpoint"},
                                     {"--trust-checkpoint", "need --checkpoint"},
                                     {"--strict --long-runs 0", "--strict needs"},
                                     {"--graph same --trace-out ./same", "the same file"},
                                     {"--checkpoint .out", ".out"},
                                     {"--graph nowhere/graph.dot", "nowhere"},
                                     {"--engine messages --graph graph.dot", "--engine views"}}) {
    const auto [status, out, err] = shell.beegees(fmt::format("check {}", flags));
    EXPECT_EQ(status, 2) << flags;
    EXPECT_EQ(std::ranges::count(err, '\n'), 1) << err;
    EXPECT_PRED_FORMAT2(IsSubstring, cause, err);
  }
}

TEST_F(CheckCommand, ABadCheckpointFolderIsRefusedBeforeTheAudit) {
  const auto [status, out, err] = shell.beegees("check --checkpoint .out/below --max-time 0");
  EXPECT_EQ(status, 2);
  EXPECT_PRED_FORMAT2(IsSubstring, "cannot use the checkpoint in .out/below: Not a directory", err);
}

#ifdef BEEGEES_MPIEXEC

struct CheckOnMpi : CheckCommand {
  void SetUp() override {
    if (shell.run(BEEGEES_MPIEXEC " --version").out.find("Open") == std::string::npos) {
      GTEST_SKIP() << "the launcher is not Open MPI's";
    }
  }
};

TEST_F(CheckOnMpi, OneTwoAndFourRanksAgree) {
  for (const auto& [question, ranks] :
       {std::pair(small_violated, 2U), std::pair(small_holding, 4U)}) {
    const auto expected = essence_of(fmt::format("{} -n 1 {}", mpirun, command(question)));
    EXPECT_EQ(essence_of(fmt::format("{} -n {} {}", mpirun, ranks, command(question))), expected);
    EXPECT_EQ(report["states_per_rank"].size(), ranks);
  }
  for (const auto& share : report["states_per_rank"])
    EXPECT_LE(share.get<int>() * 3, report["states"].get<int>());
}

// The launcher of another MPI announces several ranks, and each then finds itself alone.
TEST_F(CheckOnMpi, RanksThatMpiDoesNotJoinAreRefused) {
  const auto [status, out, err] = shell.run(
      fmt::format("{} -n 1 env -u OMPI_COMM_WORLD_SIZE PMI_SIZE=3 {}", mpirun, command("")));
  EXPECT_EQ(status, 2);
  EXPECT_PRED_FORMAT2(IsSubstring, "started 3 ranks (PMI_SIZE), but MPI joins only 1", err);
}

TEST_F(CheckOnMpi, OneRankInsideALargerSlurmStepIsNoMismatch) {
  const auto [status, out, err] = shell.run(
      fmt::format("{} -n 1 env SLURM_STEP_NUM_TASKS=3 {}", mpirun, command("--max-time 0")));
  EXPECT_EQ(status, 3) << err;
}

TEST_F(CheckOnMpi, AnMpiWithoutThreadsIsRefused) {
  const auto [status, out, err] =
      shell.run(fmt::format("{} -n 2 env NO_THREADS=1 LD_PRELOAD={} {}", mpirun,
                            shell_quoted(BEEGEES_STRICT_MPI), command("")));
  EXPECT_EQ(status, 2);
  EXPECT_PRED_FORMAT2(IsSubstring, "allows no threads", err);
}

TEST_F(CheckOnMpi, CallsMpiFromOneThreadAndNeverForksAndWritesNoColourToAFile) {
  const auto [status, out, err] = shell.run(
      fmt::format("{} -n 2 env -u NO_COLOR TERM=xterm LD_PRELOAD={} {} check --views 3", mpirun,
                  shell_quoted(BEEGEES_STRICT_MPI), shell_quoted(BEEGEES_BINARY)));
  EXPECT_EQ(status, 0) << err;
  EXPECT_PRED_FORMAT2(IsSubstring, "holds", out);
  EXPECT_EQ((out + err).find('\x1b'), std::string::npos);
}

TEST_F(CheckOnMpi, TheTimeLimitIncludesWhatComesBeforeTheRanksJoin) {
  const auto [status, out, err] =
      shell.run(fmt::format("{} -n 2 {}", mpirun, command("--max-time 0.01")));
  EXPECT_EQ(status, 3) << err;
  EXPECT_PRED_FORMAT2(IsSubstring, "the time limit of 0.01 s is up", out);
}

TEST_F(CheckOnMpi, OneRankTellsOfABadFlag) {
  const auto [status, out, err] =
      shell.run(fmt::format("{} -n 2 {}", mpirun, command("--protocol x")));
  EXPECT_EQ(status, 2);
  EXPECT_NE(err.find("unknown protocol"), std::string::npos);
  EXPECT_EQ(err.find("unknown protocol"), err.rfind("unknown protocol"));
}

TEST_F(CheckOnMpi, ALostRankFailsTheJobAndItResumes) {
  const auto expected = expected_of(small_holding);
  const std::string line = command(small_holding) + " --checkpoint saved --checkpoint-interval 0";
  const std::string doomed =
      line +
      " & until [ -e saved/manifest ] || ! kill -0 $!; do sleep 0.01; done; kill -KILL $!; wait $!";
  EXPECT_GT(shell.run(fmt::format("{} -n 1 {} : -n 1 sh -c {}", mpirun, line, shell_quoted(doomed)))
                .status,
            4);
  EXPECT_EQ(
      essence_of(fmt::format("{} -n 3 {} --checkpoint saved", mpirun, command(small_holding))),
      expected);
  EXPECT_EQ(report["resumed"], true);
}

#endif

}  // namespace
}  // namespace beegees
