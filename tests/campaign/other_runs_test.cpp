// The driver, the shrinker and the story's frame, on runs that have no blocks and no messages. A
// run here is a list of digits, and it fails if a 7 comes after a 3.

#include <gtest/gtest.h>

#include "checker/campaign/campaign.hpp"
#include "checker/campaign/shrinker.hpp"
#include "traces/story/narration.hpp"

namespace beegees {
namespace {

using Digits = std::vector<std::uint32_t>;

std::optional<Failure> failure_in(Digits digits) {
  if (std::find(std::ranges::find(digits, 3U), digits.end(), 7U) == digits.end())
    return std::nullopt;
  Failure failure{.steps = digits.size()};
  failure.run.hold(std::move(digits));
  return failure;
}

std::optional<Failure> without(const Failure& failure, const Cut& cut) {
  Digits digits = failure.run.as<Digits>();
  digits.erase(digits.begin() + static_cast<std::ptrdiff_t>(cut.first_step),
               digits.begin() + static_cast<std::ptrdiff_t>(cut.last_step));
  return failure_in(std::move(digits));
}

class RandomDigits final : public RunSource {
  void play(std::size_t /*slot*/, Random random, RunSummary& summary) override {
    Digits digits(30);
    for (std::uint32_t& digit : digits) digit = random.below(10);
    const std::optional<Failure> failure = failure_in(digits);
    summary = {.scores = {{.tests = 1, .violated = failure.has_value(), .view = 1}},
               .events = digits.size(),
               .milestones = {digits.front() == 0},
               .add_counterexample = [failure](std::size_t, PropertyResult& result,
                                               const Deadline& deadline) {
                 result.counterexample = shrink(*failure, without, {.deadline = deadline}).run;
               }};
  }
};

TEST(OtherRuns, ACampaignFindsAFailureAndShrinksIt) {
  RandomDigits source;
  const FuzzResult result =
      run_campaign({1, 100, {{"order"}}, 1, {{"zero", "began with 0"}}}, {}, source);
  EXPECT_EQ(result.runs, 100U);
  EXPECT_GT(result.milestones[0].runs, 0U);
  EXPECT_LT(result.milestones[0].runs, 30U);
  EXPECT_EQ(result.results[0].verdict, Verdict::violated);
  EXPECT_EQ(result.results[0].counterexample.as<Digits>(), (Digits{3, 7}));
}

TEST(OtherRuns, ShrinkingEndsAtItsDeadline) {
  const Digits digits{1, 3, 5, 7, 9};
  const std::atomic<bool> interrupted = true;
  const ShrinkOptions options{.deadline = Deadline({.interrupt = &interrupted})};
  EXPECT_EQ(shrink(*failure_in(digits), without, options).run.as<Digits>(), digits);
}

/// Every run fails, and run `fatal` dies.
struct FailingRuns final : RunSource {
  std::optional<std::size_t> fatal;
  std::atomic<bool> has_met_leftover = false;
  std::optional<Seconds> time_to_shrink;

  void play(std::size_t slot, Random /*random*/, RunSummary& summary) override {
    if (summary.add_counterexample) has_met_leftover = true;
    summary.scores = {{.tests = 1, .violated = true, .view = 1}, {.tests = 1}};
    summary.add_counterexample = [this](std::size_t, PropertyResult&, const Deadline& deadline) {
      time_to_shrink = deadline.max_time();
    };
    if (!fatal || slot < *fatal) return;
    summary.judge_death = [slot](const Deadline&) {
      return PropertyResult{"no-crash", Verdict::violated, static_cast<View>(slot)};
    };
  }

  FuzzResult run(const FuzzOptions& options) {
    return run_campaign({1, 100, {{"order"}, {"other"}}, 0, {}}, options, *this);
  }
};

// A source that wraps what it finds would otherwise pile up one more layer in each generation.
TEST(OtherRuns, ARunFindsNothingLeftOfAnEarlierOne) {
  FailingRuns source;
  EXPECT_EQ(source.run({.runs = 300}).runs, 300U);
  EXPECT_FALSE(source.has_met_leftover);
}

TEST(OtherRuns, ShrinkingGetsWhatIsLeftOfTheTime) {
  FailingRuns source;
  source.run({.runs = 100, .limits = {.max_time = Seconds(3600)}});
  EXPECT_LT(source.time_to_shrink.value(), Seconds(3600));
  EXPECT_GT(source.time_to_shrink.value(), Seconds(1));
  source.run({.runs = 100});
  EXPECT_FALSE(source.time_to_shrink);
}

TEST(OtherRuns, TheFirstDeathEndsACampaign) {
  FailingRuns source;
  source.fatal = 40;
  const FuzzResult result = source.run({.limits = {.threads = 3}, .returns_death = true});
  EXPECT_EQ(result.runs, 41U);
  ASSERT_EQ(result.results.size(), 3U);
  EXPECT_EQ(result.results[0].verdict, Verdict::violated);
  EXPECT_EQ(result.results[1].verdict, Verdict::incomplete);
  EXPECT_EQ(result.results[2].views, 40U);
  FailingRuns unasked;
  unasked.fatal = 0;
  EXPECT_THROW(unasked.run({}), FatalRun);
}

struct DigitAccount final : Account {
  std::size_t step_count() const override { return 1; }
  std::vector<ToldStep> told_steps() const override {
    return {{2, 1, "Replica 2 draws a 7.", {{Note::Kind::state, "seen: 3, 7"}}}};
  }
  std::vector<Chapter> chapters() const override {
    return {{"View 1", {{Note::Kind::reason, "Replica 2 draws a 7."}}}};
  }
};

TEST(OtherRuns, AreToldInTheSameFrame) {
  DigitAccount account;
  account.heading.protocol = "digits";
  account.views = 1;
  account.outcomes = {{{.property = "order",
                        .verdict = Verdict::violated,
                        .views = 1,
                        .explanation = "7 follows 3"}}};
  const std::string opening = "4 replicas run digits. None is faulty. GST never comes.\n\n";
  const std::string ending = "\nThis violates order in view 1: 7 follows 3.\n";
  EXPECT_EQ(narrate(account), opening + "View 1  Replica 2 draws a 7.\n" + ending);
  EXPECT_EQ(narrate_in_full(account), opening +
                                          "View 1, led by replica 0\n"
                                          "  1  Replica 2 draws a 7.\n"
                                          "       [seen: 3, 7]\n"
                                          "At the end\n"
                                          "  Replica 2  [seen: 3, 7]\n" +
                                          ending);
}

}  // namespace
}  // namespace beegees
