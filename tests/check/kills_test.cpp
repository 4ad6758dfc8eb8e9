// A search is killed at points that its own progress fixes, and has to go on from its checkpoints.

#include <gtest/gtest.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "checker/search/checkpoint/manifest.hpp"
#include "core/beegees/variants.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/support/search_alone.hpp"
#include "traces/io/files.hpp"

namespace beegees::kills {
namespace {

namespace fs = std::filesystem;

enum class Point {
  search,            ///< In a step of a replica.
  data_written,      ///< The old manifest still stands.
  manifest_written,  ///< It has not replaced the old one.
  manifest_renamed,  ///< The old data is still there.
};

search::Position position_in(const fs::path& folder) {
  return search::Manifest::decode(read_file(folder / "manifest")).position;
}

/// Kills this process at its first `point` after it has written a checkpoint in `level`.
struct Killer {
  Point point;
  std::size_t level;
  bool is_armed = false;

  void pass(Point passed) const {
    if (is_armed && passed == point) std::raise(SIGKILL);
  }

  void sync(const fs::path& path) {
    if (path.extension() == ".beegees") return pass(Point::data_written);
    if (path.filename() == "manifest.new") return pass(Point::manifest_written);
    if (fs::exists(path / "manifest.new")) return;
    pass(Point::manifest_renamed);
    is_armed = position_in(path).level() >= level;
  }
};

/// Set only in a child process.
std::optional<Killer> killer;

Model watched_model() {
  Model model = make_model("beegees-paper", {}, slips::Names{"ahl", "safety"});
  const auto watch = [](const Config&, const Event&, Transition<bg::State>&) {
    if (killer) killer->pass(Point::search);
  };
  model.protocol = make_protocol(slips::Tampered<bg::Replica>{{bg::paper_rules()}, watch});
  return model;
}

/// For a child process, which must never return into the test.
[[noreturn]] void search_until_killed(const Model& model, const Bounds& bounds,
                                      const CheckOptions& options, Killer own) noexcept {
  killer = own;
  search_alone(model, bounds, options);
  _exit(0);
}

/// The level, and the place in it.
std::pair<std::size_t, search::StateIndex> saved_in(const fs::path& folder) {
  const bool is_near_bound = fs::exists(folder / "views-6/manifest");
  const search::Position position = position_in(is_near_bound ? folder / "views-6" : folder);
  return {position.level(), position.cursor};
}

auto essence_of(const Model& model, const CheckResult& result) {
  std::vector<std::tuple<Verdict, View, std::uint64_t, std::string>> findings;
  for (const PropertyResult& found : result.results) {
    const std::string trace =
        found.counterexample ? slips::text_of(model, found.counterexample.as<Run>()) : "";
    findings.emplace_back(found.verdict, found.views, found.tests, trace);
  }
  return std::tuple(result.states_per_view, result.transitions, findings);
}

TEST(Resumption, SurvivesTwentyKills) {
  const Model model = watched_model();
  // It breaks one property on the way, and goes on with the other.
  const Bounds bounds{
      .views = 6, .leaders = {LeaderPolicy::Kind::rotating}, .gst = {GstPolicy::Kind::fixed, 1}};
  CheckOptions options{.limits = {.threads = 1}, .checkpoint_interval = Seconds(0)};
  const auto expected = essence_of(model, search_alone(model, bounds, options));
  const ScratchFolder folder;
  options.checkpoint = folder.path();

  std::pair<std::size_t, search::StateIndex> reached;
  for (std::size_t kills = 0; kills < 20; ++kills) {
    const std::size_t level = 1 + kills / 5;
    const pid_t child = fork();
    ASSERT_GE(child, 0);
    if (child == 0)
      search_until_killed(model, bounds, options, {static_cast<Point>(kills % 4), level});
    int status = 0;
    ASSERT_EQ(waitpid(child, &status, 0), child);
    ASSERT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) << "run " << kills;
    // Runs that began anew would all die at the start of the level.
    ASSERT_GT(saved_in(folder.path()), reached) << "run " << kills;
    reached = saved_in(folder.path());
    ASSERT_EQ(reached.first, level);
  }

  const CheckResult resumed = search_alone(model, bounds, options);
  EXPECT_EQ(resumed.statistics.resumed_at, reached.first + 1);
  EXPECT_EQ(essence_of(model, resumed), expected);
}

}  // namespace
}  // namespace beegees::kills

// It takes the place of the C library's in this program.
extern "C" int fsync(int fd) {
  if (auto& killer = beegees::kills::killer)
    killer->sync(std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(fd)));
  return static_cast<int>(syscall(SYS_fsync, fd));
}
