#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "checker/replay/replay.hpp"
#include "checker/report/chained/comparison_table.hpp"

namespace beegees::comparison {
namespace {

const Options brief{.views = 3, .runs = 2000, .samples = 200};

TEST(Compare, BeeGeesHasNoNo) {
  const Row row = examine("beegees", brief);
  for (const PropertyResult& finding : row.results) EXPECT_EQ(finding.verdict, Verdict::holds);
  EXPECT_EQ(row.phases, 2U);
  EXPECT_TRUE(row.between_honest_leaders.holds());
  EXPECT_TRUE(row.after_a_crash.holds());
  EXPECT_GT(word_growth(row, &timed::Measurements::slow, &timed::Words::threshold), 80);
}

TEST(Compare, TheFuzzerDecidesWhatLiesBeyondTheSearch) {
  const Row row = examine("hotstuff", brief);
  EXPECT_EQ(row.results[2].verdict, Verdict::violated);
  EXPECT_GT(row.results[2].views, brief.views);
  EXPECT_EQ(row.results[3].verdict, Verdict::not_found) << "three views cannot test its CHL";
  EXPECT_EQ(row.phases, 3U);
  EXPECT_LT(word_growth(row, &timed::Measurements::slow, &timed::Words::threshold), 12);
}

TEST(Compare, EveryNoHasATraceThatReplays) {
  const std::array rows{examine("casper-ffg", brief)};
  std::string folder = testing::TempDir() + "beegees-compare-XXXXXX";
  ASSERT_NE(mkdtemp(folder.data()), nullptr);
  const std::vector<SavedTrace> traces = save_traces(rows, folder);

  ASSERT_EQ(traces.size(), 3U);
  for (const SavedTrace& trace : std::span(traces).first(2)) {
    const Replay replayed = replay_file(trace.file, {.properties = {trace.claim}});
    EXPECT_NE(replayed.trace.first_violation(), nullptr) << trace.claim;
  }
  const auto is_leaders_timer = [](const Action& action) {
    const auto* input = std::get_if<Input>(&action);
    const auto* timer = input != nullptr ? std::get_if<Timer>(&input->event) : nullptr;
    return timer != nullptr && timer->kind == Timer::Kind::leader;
  };
  EXPECT_TRUE(
      std::ranges::any_of(replay_file(traces[2].file).trace.run().actions, is_leaders_timer));

  const auto json = nlohmann::json::parse(table_as_json(rows, traces, brief))["protocols"][0];
  EXPECT_EQ(json["properties"][1]["trace"], traces[0].file.string());
  EXPECT_EQ(json["responsive"]["after_a_crash"]["trace"], traces[2].file.string());
  EXPECT_TRUE(json["responsive"]["between_honest_leaders"]["holds"]);
  EXPECT_NE(table_as_text(rows, traces, brief).find("| Sequentiality              | no (view 3)"),
            std::string::npos);
  std::filesystem::remove_all(folder);
}

TEST(Compare, AnInterruptedRowSaysSo) {
  const std::atomic<bool> stop = true;
  EXPECT_TRUE(examine("jolteon", {.limits = {.interrupt = &stop}}).cut_short);
}

}  // namespace
}  // namespace beegees::comparison
