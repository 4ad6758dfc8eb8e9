// States that `offered-blocks` merges have to go on alike, in each of the views that it reaches.

#include "checker/engines/views/reductions/offered_blocks/offered_blocks.hpp"

#include <map>
#include <random>

#include "core/beegees/replica.hpp"
#include "tests/views/cases.hpp"

namespace beegees::views_test {
namespace {

// The claims of a correct protocol never fail, so they cannot tell two last views apart. Each of
// these witnesses is reached by some last views, and not by others.
struct Probe {
  static constexpr auto summary = "A probe";
  static constexpr auto kind = PropertyKind::witness;
};

struct CommitRises : Probe {
  static constexpr auto name = "commit-rises";
  Block highest;

  void on(const Committed& commit, Judge& judge) {
    if (highest.extends(commit.block)) return;
    judge.reach();
    highest = commit.block;
  }
  void remember(Memory& memory) const { memory.mark(highest); }
};

struct CommitsTheFirstHonestBlock : Probe {
  static constexpr auto name = "commits-the-first-honest-block";
  std::optional<Block> first;

  void on(const Proposed& proposal, Judge& /*judge*/) {
    if (!first && proposal.by_honest_leader && proposal.after_gst) first = proposal.block;
  }
  void on(const Committed& commit, Judge& judge) {
    if (!first || !commit.block.extends(*first)) return;
    judge.reach();
    first.reset();
  }
  void remember(Memory& memory) const {
    if (first) memory.mark(*first);
  }
};

/// It is reached by a vote for a block whose QC is higher than any of an earlier view, on or off
/// that one's chain. No search varies the order of a view's votes, so it must not depend on that.
template <bool OffTheChain>
struct QcRises : Probe {
  static constexpr auto name = OffTheChain ? "qc-switches" : "qc-rises";
  Block earlier;
  Block highest;

  void on(const Voted& vote, Judge& judge) {
    const Block& certified = vote.block.certified();
    if (certified.view() > earlier.view() && certified.extends(earlier) != OffTheChain)
      judge.reach();
    if (certified.view() > highest.view()) highest = certified;
  }
  void on(const ViewEnded& /*end*/, Judge& /*judge*/) { earlier = highest; }
  void remember(Memory& memory) const {
    memory.mark(earlier);
    memory.mark(highest, 1);
  }
};

struct Trial {
  Case of;
  bool sees_votes = false;

  Model model() const {
    Model model = of.model();
    model.properties.push_back(&property_of<CommitRises>);
    model.properties.push_back(&property_of<CommitsTheFirstHonestBlock>);
    if (!sees_votes) return model;
    model.properties.push_back(&property_of<QcRises<false>>);
    model.properties.push_back(&property_of<QcRises<true>>);
    return model;
  }
};

void PrintTo(const Trial& trial, std::ostream* out) { *out << trial.of.name; }

class OfferedBlocks : public testing::TestWithParam<Trial> {
 protected:
  using Choices = std::vector<Choice>;

  /// All that can be seen of what follows `path`.
  auto future_of(const Choices& path) {
    const bool is_last = path.size() + 1 == bounds_.views;
    const Expansion& expansion = walker_.expand(path, is_last ? Purpose::judge : Purpose::store);
    std::vector<bool> reaches;
    reaches.reserve(expansion.scores.size());
    for (const Score& score : expansion.scores) reaches.push_back(score.reached);
    return std::pair(Future(expansion), reaches);
  }

  template <class T>
  void keep_some(std::vector<T>& all, std::size_t count) {
    std::ranges::shuffle(all, random_);
    all.resize(std::min(all.size(), count * effort()));
    std::ranges::sort(all);
  }

  const Model model_ = GetParam().model();
  const Bounds& bounds_ = GetParam().of.bounds;
  Walker walker_{model_, bounds_};
  std::mt19937_64 random_{1};
};

TEST_P(OfferedBlocks, MergeOnlyStatesWithOneFuture) {
  const Scope scope(model_, bounds_, assumptions_of(model_, bounds_), {});
  ASSERT_TRUE(offered_blocks::applies(scope));
  std::size_t compared = 0;
  for (std::vector<Choices> level(1); level.front().size() + 1 < bounds_.views;) {
    std::map<Digest, Choices> first_with;
    std::vector<std::pair<Choices, Choices>> merged;
    for (const Choices& path : level) {
      std::set<Digest> met;
      for (const Successor& next : walker_.expand(path).successors) {
        Choices longer = path;
        longer.push_back(next.choice);
        const auto [first, is_new] = first_with.emplace(next.key, longer);
        // Most pairs with one parent differ only in who is who.
        const bool is_worth_it = met.insert(next.key).second || random_() % 8 == 0;
        if (!is_new && is_worth_it) merged.emplace_back(first->second, longer);
      }
    }
    keep_some(merged, 120);
    for (const auto& [left, right] : merged) {
      if (offered_blocks::views_left(scope, static_cast<View>(left.size())) == 0) break;
      ASSERT_TRUE(future_of(left) == future_of(right))
          << testing::PrintToString(left) << " and " << testing::PrintToString(right);
      ++compared;
    }
    level.clear();
    for (auto& [key, path] : first_with) level.push_back(std::move(path));
    keep_some(level, 25);
  }
  EXPECT_GE(compared, 150U);
}

std::vector<Trial> trials() {
  const auto mutant = [](const std::string& mutation, const std::string& name) {
    return Trial{{name, "beegees", {mutation}, {.views = 6}}};
  };
  return {{{"six_views", "beegees", {}, {.views = 6}}},
          {{"seven_views", "beegees", {}, {.views = 7}}},
          {{"votes", "beegees", {}, {.views = 6}}, true},
          {{"three_blocks", "beegees", {}, {.views = 5, .equivocations = 3}}},
          {{"five_replicas", "beegees", {}, {.replicas = 5, .views = 6}}},
          {{"seven_replicas", "beegees", {}, {.replicas = 7, .views = 5}}},
          {{"two_byzantine", "beegees", {}, {.replicas = 7, .byzantine = 2, .views = 5}}, true},
          mutant("abort-on-equivocation", "aborts"),
          mutant("ignore-equivocation", "ignores_rivals"),
          mutant("consecutive-commits-only", "never_across_a_gap")};
}

INSTANTIATE_TEST_SUITE_P(Views, OfferedBlocks, testing::ValuesIn(trials()),
                         testing::PrintToStringParamName());

/// A block without New-views is invalid if its parent has a gap. No promise rules that out.
struct WantsNewViewsAfterAGap : bg::Replica {
  Outlook outlook(const BlockContent& block) const {
    Outlook told = bg::Replica::outlook(block);
    told.note = has_gap(block) ? 1 : 0;
    return told;
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    if (auto flaw = bg::Replica::validate(config, block)) return flaw;
    if (!block.new_views.empty() || block.parent.is_genesis() || !has_gap(block.parent.content()))
      return {};
    return Flaw{Flaw::Part::qc, "its parent has a gap"};
  }
  static bool has_gap(const BlockContent& block) { return block.qc.block.view() + 1 != block.view; }
};

TEST(Verdicts, OfferedBlocksKeepWhatALeaderMakesOfVotes) {
  const Bounds bounds{.views = 3, .gst = {GstPolicy::Kind::fixed, 3}};
  Model model = make_model("beegees", {}, Names{"ahl"});
  const Assumptions assumptions = assumptions_of(model, bounds);
  model.protocol = make_protocol(WantsNewViewsAfterAGap{});
  ASSERT_TRUE(offered_blocks::applies({model, bounds, assumptions, {}}));
  const Audit of_the_correct_rules{.assumptions = assumptions};
  CheckOptions options{.audit = &of_the_correct_rules};
  options.plays_random_runs = false;
  EXPECT_EQ(check(model, bounds, options).results[0].verdict, Verdict::violated);
}

TEST(Verdicts, OfferedBlocksLeaveFewerStatesAndTheSameCounterexamples) {
  for (const Names& mutations : {Names{}, {"abort-on-equivocation"}, {"ignore-equivocation"}}) {
    SCOPED_TRACE(testing::PrintToString(mutations));
    const Model model = make_model("beegees", mutations);
    const CheckResult reduced = search_alone(model, {.views = 5});
    const CheckResult plain =
        search_alone(model, {.views = 5}, {.reductions = {.offered_blocks = false}});
    EXPECT_LT(reduced.states * 5, plain.states);
    for (std::size_t i = 0; i < plain.results.size(); ++i) {
      EXPECT_EQ(reduced.results[i].verdict, plain.results[i].verdict);
      EXPECT_EQ(reduced.results[i].views, plain.results[i].views);
    }
  }
}

}  // namespace
}  // namespace beegees::views_test
