#include "checker/search/checkpoint/checkpoint.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "tests/search/thread_cluster.hpp"
#include "tests/support/scratch_folder.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"

namespace beegees::search {
namespace {

namespace fs = std::filesystem;
using testing::IsSubstring;

/// Halts every rank once the space has been asked for `calls` lists of steps.
Exploration explore_for(std::uint64_t calls, ToySpace space, SearchOptions options,
                        std::size_t ranks = 1) {
  Budget budget(ample_memory);
  std::atomic<std::uint64_t> made = 0;
  space.steps = [&, steps = space.steps](std::uint64_t state) {
    if (++made == calls) budget.halt("enough");
    return steps(state);
  };
  options.properties = space.properties;
  return on_ranks(ranks,
                  [&](Cluster& cluster) {
                    SearchOptions own = options;
                    own.cluster = &cluster;
                    return explore(space, own, budget);
                  })
      .front();
}

Position saved_position(const fs::path& folder) {
  return Manifest::decode(read_file(folder / "manifest")).position;
}

struct Checkpoints : testing::Test {
  std::string refusal() const {
    try {
      explore_toy(space, options);
    } catch (const InputError& error) {
      return error.what();
    }
    return "none";
  }

  SearchResult undisturbed() const {
    return explore_toy(space, {.recurrences = options.recurrences, .depth = options.depth}).result;
  }

  fs::path data_file() const {
    for (const auto& entry : fs::directory_iterator(folder.path())) {
      if (entry.path().extension() == ".beegees") return entry.path();
    }
    return {};
  }

  ScratchFolder folder;
  ToySpace space = tangle(400, {0, 123});
  SearchOptions options{.question = {{"--replicas", "4"}},
                        .spill_folder = folder.path(),
                        .checkpoint = folder.path()};
};

TEST_F(Checkpoints, ResumeWithinALevelOnAnyRanksThreadsAndMemory) {
  options.checkpoint_interval = Seconds(0);
  for (const std::uint64_t recurrences : {0U, 1U}) {
    options.recurrences = recurrences;
    options.depth = 5;
    options.checkpoint = folder / std::to_string(recurrences);
    Exploration last;
    std::size_t tries = 0;
    do {
      options.threads = 1 + tries % 2;
      options.max_candidate_bytes = tries % 4 == 3 ? 100 : ample_memory;
      last = explore_for(150, space, options, 1 + tries % 3);
    } while (!last.result.cut_short.empty() && ++tries < 100);
    EXPECT_GT(tries, 5U);
    EXPECT_TRUE(last.result == undisturbed());
  }
}

TEST_F(Checkpoints, AFinishedSearchIsNotRepeated) {
  options.depth = 4;
  explore_toy(space, options);
  constexpr std::uint64_t more_than_a_probe = 10;
  EXPECT_TRUE(explore_for(more_than_a_probe, space, options).result == undisturbed());
}

TEST_F(Checkpoints, ADeeperSearchKeepsNothingThatDependedOnTheDepth) {
  options.depth = 4;
  explore_toy(space, options);
  options.depth = 6;
  const auto [result, statistics, keys] = explore_toy(space, options);
  EXPECT_EQ(statistics.resumed_at, 3U)
      << "the states of level 3 were keyed for one more level only";
  EXPECT_TRUE(result == undisturbed());
  options.depth = 5;
  EXPECT_PRED_FORMAT2(IsSubstring, "it needs --views 6 or more", refusal());
}

TEST_F(Checkpoints, RefuseAnotherSearch) {
  explore_for(500, space, options);
  options.question[0].value = "7";
  EXPECT_PRED_FORMAT2(IsSubstring, "it was made with --replicas 4, not 7", refusal());
}

TEST_F(Checkpoints, OtherCodeRedoesTheSearchAndLeavesTheOldFiles) {
  options.code = "old";
  explore_for(500, space, options);
  const std::string manifest = read_file(folder / "manifest");
  const std::string data = read_file(data_file());
  std::vector<std::string> notices;
  options.on_notice = [&](std::string_view notice) { notices.emplace_back(notice); };

  options.code = "new";
  space = tangle(400, {0, 77});
  const auto [result, statistics, keys] = explore_toy(space, options);
  EXPECT_FALSE(statistics.resumed_at);
  EXPECT_TRUE(result == undisturbed());
  ASSERT_EQ(notices.size(), 1U);
  EXPECT_PRED_FORMAT2(IsSubstring, "redone-1", notices.front());
  EXPECT_EQ(read_file(folder / "manifest"), manifest);
  EXPECT_EQ(read_file(data_file()), data);

  EXPECT_TRUE(explore_toy(space, options).statistics.resumed_at) << "the new search is kept too";
  options.code = "old";
  space = tangle(400, {0, 123});
  EXPECT_TRUE(explore_toy(space, options).statistics.resumed_at) << "the edit is undone";
  EXPECT_EQ(notices.size(), 1U);
}

TEST_F(Checkpoints, CodeUnderAnotherNameResumesIfItIsKnownToBeTheSame) {
  options.code = "old";
  explore_for(500, space, options);
  options.code = "new";
  options.is_same_code = [](std::string_view name) { return name == "old"; };
  const auto [result, statistics, keys] = explore_toy(space, options);
  EXPECT_TRUE(statistics.resumed_at);
  EXPECT_TRUE(result == undisturbed());
}

TEST_F(Checkpoints, CodeThatReachesOtherStatesRedoesTheSearchWhateverItsName) {
  explore_for(200, space, options);
  space.class_of = [](std::uint64_t state) { return state / 2; };
  const auto [result, statistics, keys] = explore_toy(space, options);
  EXPECT_FALSE(statistics.resumed_at);
  EXPECT_TRUE(result == undisturbed());
}

TEST_F(Checkpoints, OtherCodeIsStillRefusedForAnotherQuestion) {
  explore_for(500, space, options);
  options.code = "new";
  options.question[0].value = "7";
  EXPECT_PRED_FORMAT2(IsSubstring, "it was made with --replicas 4, not 7", refusal());
}

TEST_F(Checkpoints, AnInterruptSavesTheWorkWithinTheLevel) {
  space = tangle(1'000'000);
  options.depth = 7;
  options.properties = space.properties;
  ToySpace interrupted = space;
  std::atomic<bool> interrupt = false;
  Budget budget(ample_memory, {.interrupt = &interrupt});
  interrupted.steps = [&, last = space.state_at(std::vector<Choice>(4, 2))](std::uint64_t state) {
    if (state == last) interrupt = true;
    while (interrupt && !budget.is_in_grace()) std::this_thread::yield();
    return space.steps(state);
  };
  // So long that a busy machine cannot use it up.
  options.grace = Seconds(600);
  const SearchResult result = explore(interrupted, options, budget).result;
  EXPECT_EQ(result.cut_short, "interrupted");
  EXPECT_GT(saved_position(folder.path()).cursor, 0U);
  EXPECT_EQ(saved_position(folder.path()).level(), result.levels);
  EXPECT_TRUE(explore_toy(space, options).result == undisturbed());
}

TEST_F(Checkpoints, TheLastLevelRewritesNoStates) {
  options.depth = 4;
  options.checkpoint_interval = Seconds(0);
  options.checkpoint = folder / "cut";
  space = tangle(1'000'000);
  const auto generation_after = [&](std::uint64_t calls) {
    EXPECT_EQ(explore_for(calls, space, options).result.levels, 3U);
    return Manifest::decode(read_file(folder / "cut/views-4/manifest")).generation;
  };
  const std::uint64_t generation = generation_after(300);
  const StateIndex cursor = saved_position(folder / "cut/views-4").cursor;
  EXPECT_EQ(generation_after(100), generation);
  EXPECT_GT(saved_position(folder / "cut/views-4").cursor, cursor);
  EXPECT_TRUE(explore_toy(space, options).result == undisturbed());
}

TEST_F(Checkpoints, RefuseASecondUser) {
  Cluster alone;
  Budget budget(ample_memory);
  const Checkpoint first(folder.path(), {space, options, alone, budget});
  EXPECT_PRED_FORMAT2(IsSubstring, "another search is using it", refusal());
}

TEST_F(Checkpoints, RefuseDamageAnywhereAndChangeNothing) {
  explore_for(500, space, options);
  for (const fs::path& file : {folder / "manifest", data_file()}) {
    const std::string whole = read_file(file);
    for (std::size_t at = 0; at < whole.size(); at += whole.size() / 7) {
      std::string flipped = whole;
      flipped[at] ^= 1;
      for (const std::string& damaged : {flipped, whole.substr(0, at)}) {
        folder.write(file, damaged);
        EXPECT_PRED_FORMAT2(IsSubstring, "damaged", refusal());
      }
    }
    folder.write(file, whole);
  }
  const fs::path data = data_file();
  fs::rename(data, folder / "aside");
  EXPECT_PRED_FORMAT2(IsSubstring, "No such file", refusal());
  fs::rename(folder / "aside", data);
  EXPECT_TRUE(explore_toy(space, options).result == undisturbed());
}

TEST_F(Checkpoints, RefuseALaterVersion) {
  Bytes manifest("beegees-checkpoint\n\x02");
  put_raw(manifest, checksum(Reader(manifest)));
  folder.write("manifest", manifest);
  EXPECT_PRED_FORMAT2(IsSubstring, "format version 2", refusal());
}

TEST_F(Checkpoints, AFullDiskLeavesTheLastOneWhole) {
  const std::size_t levels = explore_for(500, space, options).result.levels;
  for (const std::string& next :
       {"states-" + std::to_string(levels + 1) + "-0.beegees", std::string("manifest.new")}) {
    fs::create_symlink("/dev/full", folder / next);
    EXPECT_PRED_FORMAT2(IsSubstring, "No space left on device",
                        explore_toy(space, options).result.cut_short);
    fs::remove(folder / next);
  }
  const auto [result, statistics, keys] = explore_toy(space, options);
  EXPECT_EQ(statistics.resumed_at, levels + 1);
  EXPECT_TRUE(result == undisturbed());
}

// Two ranks wrote it in the middle of a level, with a graph and a violation.
TEST_F(Checkpoints, VersionOneStillLoads) {
  fs::copy(BEEGEES_SOURCE_DIR "/tests/search/checkpoint-v1/toy", folder.path());
  options.recurrences = 1;
  const auto [result, statistics, keys] = explore_toy(space, options);
  EXPECT_EQ(statistics.resumed_at, 4U);
  EXPECT_TRUE(result == undisturbed());
}

}  // namespace
}  // namespace beegees::search
