#include "checker/campaign/corpus.hpp"

#include <gtest/gtest.h>

#include <map>

namespace beegees {
namespace {

struct NamedPlan {
  char name = 0;
  std::size_t parts = 0;

  std::size_t length() const { return parts; }
  NamedPlan prefix(std::size_t length) const { return {name, length}; }
};

std::map<char, int> near_picks_of(const Corpus<NamedPlan>& corpus) {
  std::map<char, int> picks;
  Random random(1);
  for (int i = 0; i < 1000; ++i) ++picks[corpus.pick_near(random)->name];
  return picks;
}

TEST(Corpus, OneStateThatIsNearerOutweighsMany) {
  Corpus<NamedPlan> corpus(1000, 0, std::nullopt);
  Random random(1);
  corpus.record(0, {'x'}, 3, true);
  EXPECT_EQ(corpus.pick_near(random), nullptr);
  for (CoverageKey key = 1; key < 100; ++key) corpus.record(key, {'f'}, 3, true, 1);
  corpus.record(100, {'n'}, 3, true, 2);
  std::map<char, int> picks = near_picks_of(corpus);
  EXPECT_EQ(picks['x'], 0);
  EXPECT_GT(picks['f'], 0);
  EXPECT_GT(picks['n'], 800);
}

TEST(Corpus, AShortPrefixIsPreferredUntilItIsWornOut) {
  Corpus<NamedPlan> corpus(1000, 0, std::nullopt);
  corpus.record(1, {'s'}, 3, true, 1);
  corpus.record(2, {'l'}, 5, true, 1);
  EXPECT_GT(near_picks_of(corpus)['s'], 900);
  for (int visits = 0; visits < 100; ++visits) corpus.record(1, {'s'}, 3, true, 1);
  EXPECT_GT(near_picks_of(corpus)['l'], 900);
}

}  // namespace
}  // namespace beegees
