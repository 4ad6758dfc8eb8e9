// A search over an engine that is wrong has to end as a fault in the tool, and give no result.

#include <gtest/gtest.h>

#include "checker/search/store/frontier.hpp"
#include "tests/search/thread_cluster.hpp"

namespace beegees::search {
namespace {

struct Invariant : testing::Test {
  // Other tests have left threads behind.
  Invariant() { GTEST_FLAG_SET(death_test_style, "threadsafe"); }

  const testing::ExitedWithCode as_a_fault{4};
};

/// A space whose answers are spoilt by `slip`.
struct SlippingSpace : ToySpace {
  using Slip = void (*)(Path, Expansion&);

  struct SlippingExplorer : Explorer {
    explicit SlippingExplorer(const SlippingSpace& slipping) : space(slipping) {}
    void expand(Path path, Purpose purpose, const std::atomic<bool>& /*stop*/,
                Expansion& out) override {
      space.expand(space.state_at(path), purpose, out);
      space.slip(path, out);
    }
    Run run_along(Path /*path*/, Purpose /*last*/) override { return {}; }
    const SlippingSpace& space;
  };

  explicit SlippingSpace(Slip how) : ToySpace(tangle(1'000)), slip(how) {}
  std::unique_ptr<Explorer> explorer() const override {
    return std::make_unique<SlippingExplorer>(*this);
  }

  Slip slip;
};

void rebuild_one_state_wrongly(Path path, Expansion& out) {
  if (std::ranges::equal(path, std::array{0U, 1U})) ++out.key.low;
}

TEST_F(Invariant, NoHandlerCatchesABrokenOne) {
  ensure(true, "this holds");
  const auto try_to_go_on = [] {
    try {
      ensure(false, "pigs fly");
    } catch (...) {
      std::_Exit(0);
    }
  };
  EXPECT_EXIT(try_to_go_on(), as_a_fault, "a fault in the tool.*not true that pigs fly");
}

TEST_F(Invariant, OneStateThatIsRebuiltWronglyEndsTheSearchOnAnyThreadsAndRanks) {
  const SlippingSpace space(rebuild_one_state_wrongly);
  constexpr auto message = "lead to the states that were stored";
  EXPECT_EXIT(explore_toy(space, {.threads = 4}), as_a_fault, message);
  EXPECT_EXIT(explore_toy(space, {.depth = 3}), as_a_fault, message);
  EXPECT_EXIT(explore_on_ranks(3, space, {}), as_a_fault, message);
}

TEST_F(Invariant, ASpaceThatIsKnownToBeErraticIsNoFaultOfTheTool) {
  const SlippingSpace space(rebuild_one_state_wrongly);
  EXPECT_TRUE(explore_toy(space, {.is_deterministic = false}).result.closed);
}

TEST_F(Invariant, SuccessorsComeInOrder) {
  const SlippingSpace space([](Path, Expansion& out) { std::ranges::reverse(out.successors); });
  EXPECT_EXIT(explore_toy(space, {.threads = 2}), as_a_fault, "order of their choices");
}

TEST_F(Invariant, ALevelIsSorted) {
  Frontier level;
  level.append(0, std::array{0U, 2U});
  EXPECT_EXIT(level.append(1, std::array{0U, 1U}), as_a_fault, "order of its paths");
  EXPECT_EXIT(level.append(0, std::array{0U, 3U}), as_a_fault, "order of its paths");
}

TEST_F(Invariant, StoredKeysAreUnique) {
  KeyStore store;
  for (int copy = 0; copy < 2; ++copy) store.keys(0).put(Digest{0, 1});
  store.add(0, std::array{Candidate{{0, 2}, 0}});
  EXPECT_EXIT(store.admit_new_states(0), as_a_fault, "keys of a shard");
}

}  // namespace
}  // namespace beegees::search
