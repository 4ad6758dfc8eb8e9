#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "checker/compare/table.hpp"
#include "checker/replay/replay.hpp"

namespace beegees::comparison {
namespace {

const Options brief{.views = 3, .runs = 2000, .samples = 200};

TEST(Compare, BeeGeesHasNoNo) {
  const Row row = examine("beegees", brief);
  for (const Finding& finding : row.findings) EXPECT_EQ(finding.verdict, Verdict::holds);
  EXPECT_EQ(row.phases, 2U);
  EXPECT_TRUE(row.between_honest_leaders.holds());
  EXPECT_TRUE(row.after_a_crash.holds());
  EXPECT_GT(word_growth(row, &timed::Measurements::slow, &timed::Words::threshold), 80);
}

TEST(Compare, TheFuzzerDecidesWhatLiesBeyondTheSearch) {
  const Row row = examine("hotstuff", brief);
  EXPECT_EQ(row.findings[2].verdict, Verdict::violated);
  EXPECT_GT(row.findings[2].views, brief.views);
  EXPECT_EQ(row.findings[3].verdict, Verdict::not_found) << "three views cannot test its CHL";
  EXPECT_EQ(row.phases, 3U);
  EXPECT_LT(word_growth(row, &timed::Measurements::slow, &timed::Words::threshold), 12);
}

TEST(Compare, EveryNoHasATraceThatReplays) {
  const std::array rows{examine("casper-ffg", brief)};
  std::string folder = testing::TempDir() + "beegees-compare-XXXXXX";
  ASSERT_NE(mkdtemp(folder.data()), nullptr);
  const std::vector<Exhibit> exhibits = save_exhibits(rows, folder);

  ASSERT_EQ(exhibits.size(), 3U);
  for (const Exhibit& exhibit : std::span(exhibits).first(2)) {
    const Replay replayed = replay_file(exhibit.file, {.properties = {exhibit.claim}});
    EXPECT_NE(replayed.account.first_violation(), nullptr) << exhibit.claim;
  }
  const auto is_leaders_timer = [](const Action& action) {
    const auto* input = std::get_if<Input>(&action);
    const auto* timer = input != nullptr ? std::get_if<Timer>(&input->event) : nullptr;
    return timer != nullptr && timer->kind == Timer::Kind::leader;
  };
  EXPECT_TRUE(std::ranges::any_of(replay_file(exhibits[2].file).run.actions, is_leaders_timer));

  const auto json = nlohmann::json::parse(table_as_json(rows, exhibits, brief))["protocols"][0];
  EXPECT_EQ(json["properties"][1]["trace"], exhibits[0].file.string());
  EXPECT_EQ(json["responsive"]["after_a_crash"]["trace"], exhibits[2].file.string());
  EXPECT_TRUE(json["responsive"]["between_honest_leaders"]["holds"]);
  EXPECT_NE(table_as_text(rows, exhibits, brief).find("| Sequentiality              | no (view 3)"),
            std::string::npos);
  std::filesystem::remove_all(folder);
}

TEST(Compare, AnInterruptedRowSaysSo) {
  const std::atomic<bool> stop = true;
  EXPECT_TRUE(examine("jolteon", {.interrupt = &stop}).cut_short);
}

}  // namespace
}  // namespace beegees::comparison
