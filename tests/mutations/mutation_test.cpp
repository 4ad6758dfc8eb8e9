// The tables of docs/reference/protocols.md and docs/results/flaws.md. Search finds each violation
// unaided, and the corpus keeps the shortest one known.

#include <gtest/gtest.h>

#include <algorithm>

#include "checker/check/check.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"
#include "checker/replay/replay.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees {
namespace {

struct Breakage {
  std::string mutation;
  std::string property;
  View views;
  std::string protocol = "beegees";

  std::size_t restarts() const { return mutation.ends_with("-on-restart") ? 1 : 0; }
  std::string name() const {
    return (protocol == "beegees" ? "" : "paper.") + mutation + "." + property;
  }
  Model model() const { return make_model(protocol, std::vector{mutation}, std::vector{property}); }

  friend std::ostream& operator<<(std::ostream& out, const Breakage& breakage) {
    return out << breakage.name();
  }
};

std::vector<Breakage> breakages() {
  return {{"descendant-votes", "safety", 5},
          {"descendant-votes", "unique-qc", 3},
          {"abort-on-equivocation", "ahl", 5},
          {"ignore-equivocation", "safety", 5},
          {"consecutive-commits-only", "ahl", 4},
          {"latest-vote-only", "ahl", 4},
          {"no-materialization", "ahl", 4},
          {"qc-may-regress", "ahl", 4},
          {"no-rank-tiebreak", "safety", 5},
          {"small-quorum", "safety", 3},
          {"shallow-validation", "safety", 6},
          {"literal-rank", "safety", 6},
          {"literal-rank", "sequentiality", 3},
          {"literal-rank", "ahl", 4},
          {"vote-after-timeout", "safety", 5},
          {"stale-parent", "sequentiality", 4},
          {"stale-parent", "ahl", 3},
          {"propose-twice", "sequentiality", 2},
          {"propose-twice", "ahl", 3},
          {"require-highest-qc", "sequentiality", 5},
          {"require-highest-qc", "ahl", 4},
          {"forget-vote-on-restart", "unique-qc", 2},
          {"forget-vote-on-restart", "safety", 4},
          {"forget-voted-block-on-restart", "safety", 7},
          {"forget-timeout-on-restart", "safety", 6},
          {"forget-proposal-on-restart", "single-proposal", 2},
          {"forget-log-on-restart", "log-append-only", 4},
          {"require-highest-qc", "safety", 5, "beegees-paper"},
          {"require-highest-qc", "ahl", 4, "beegees-paper"}};
}

class BeeGeesMutant : public testing::TestWithParam<Breakage> {};

TEST_P(BeeGeesMutant, IsCaughtByTheFuzzer) {
  const Model model = GetParam().model();
  const Bounds bounds{.views = default_fuzz_views, .restarts = GetParam().restarts()};
  const PropertyResult found = fuzz(model, bounds, {.runs = 200'000, .shorten = false}).results[0];
  ASSERT_EQ(found.verdict, Verdict::violated);
  EXPECT_TRUE(play(model, found.counterexample.as<beegees::Run>()).scores()[0].violated);
}

void expect_caught_at_its_depth(const Breakage& breakage) {
  const PropertyResult found =
      check_with_shared_audit(breakage.model(),
                              {.views = breakage.views, .restarts = breakage.restarts()})
          .results[0];
  EXPECT_EQ(found.verdict, Verdict::violated);
  EXPECT_EQ(found.views, breakage.views);
}

/// Six views without the reductions take minutes, unless a random run happens to come first.
bool is_slow_to_check(const Breakage& breakage) {
  return breakage.name() == "literal-rank.safety" || breakage.name() == "shallow-validation.safety";
}

TEST_P(BeeGeesMutant, IsCaughtByCheckAtItsDepth) {
  const Breakage& breakage = GetParam();
  if (breakage.restarts() > 0 && breakage.property != "unique-qc")
    GTEST_SKIP() << "it is the fuzzer's find, and not known to be shortest";
  if (is_slow_to_check(breakage)) GTEST_SKIP() << "it is among the slow tests";
  expect_caught_at_its_depth(breakage);
}

TEST(BeeGeesMutations, DISABLED_SlowOnesAreCaughtByCheckAtTheirDepth) {
  std::vector<Breakage> slow;
  std::ranges::copy_if(breakages(), std::back_inserter(slow), is_slow_to_check);
  ASSERT_FALSE(slow.empty());
  std::ranges::for_each(slow, expect_caught_at_its_depth);
}

TEST_P(BeeGeesMutant, HasItsTraceInTheCorpus) {
  const Breakage& breakage = GetParam();
  const Replay kept =
      replay_file(BEEGEES_SOURCE_DIR "/traces/corpus/mutations/" + breakage.name() + ".json");
  EXPECT_EQ(kept.model.protocol_name, breakage.protocol);
  EXPECT_EQ(kept.model.mutations, std::vector{breakage.mutation});
  const Score score = play(breakage.model(), kept.trace.run()).scores()[0];
  EXPECT_TRUE(score.violated);
  EXPECT_EQ(score.view, breakage.views);
}

INSTANTIATE_TEST_SUITE_P(Each, BeeGeesMutant, testing::ValuesIn(breakages()));

TEST(BeeGeesMutations, NoneIsMissingFromTheTable) {
  const auto& protocols = registered_protocols();
  const std::vector<Breakage> table = breakages();
  for (const MutationInfo& mutation :
       std::ranges::find(protocols, "beegees", &ProtocolDefinition::name)->mutations) {
    EXPECT_GT(std::ranges::count(table, mutation.name, &Breakage::mutation), 0) << mutation.name;
  }
}

}  // namespace
}  // namespace beegees
