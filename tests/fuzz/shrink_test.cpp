#include "checker/fuzz/shrink.hpp"

#include <gtest/gtest.h>

#include "checker/fuzz/fuzz.hpp"
#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"
#include "checker/report/chained/telling.hpp"
#include "traces/input_error.hpp"

namespace beegees {
namespace {

Model mutant(const std::string& mutation, const std::string& property) {
  return make_model("beegees", std::vector{mutation}, std::vector{property});
}

/// Judged by a plain world, with none of the shrinker's code.
bool is_legal_failure(const Model& model, const Run& run) {
  World world(model, run.setup);
  for (const Action& action : run.actions) {
    if (world.objection(action)) return false;
    world.apply(action);
  }
  return world.scores()[0].violated;
}

std::vector<Run> raw_failures(const Model& model, const Bounds& bounds, std::size_t count) {
  std::vector<Run> failures;
  for (std::uint64_t seed = 1; failures.size() < count && seed < 20'000; ++seed) {
    Run run = std::move(random_runs(model, bounds, seed, 1).front());
    if (is_legal_failure(model, run)) failures.push_back(std::move(run));
  }
  EXPECT_EQ(failures.size(), count);
  return failures;
}

void expect_nothing_removable(const Model& model, const Run& run) {
  ASSERT_TRUE(is_legal_failure(model, run));
  for (std::size_t i = 0; i < run.actions.size(); ++i) {
    Run shorter = run;
    shorter.actions.erase(shorter.actions.begin() + static_cast<std::ptrdiff_t>(i));
    EXPECT_FALSE(is_legal_failure(model, shorter)) << "action " << i;
  }
  for (const ReplicaId replica : run.setup.byzantine | run.setup.crashed) {
    Run tamer = run;
    tamer.setup.byzantine.erase(replica);
    tamer.setup.crashed.erase(replica);
    EXPECT_FALSE(is_legal_failure(model, tamer)) << "replica " << replica;
  }
}

TEST(Shrink, LeavesNoEventOrFaultThatCouldGo) {
  const Bounds bounds{.replicas = 7, .byzantine = 1, .crashed = 1, .views = 16};
  for (const Model& model :
       {mutant("small-quorum", "unique-qc"), mutant("descendant-votes", "unique-qc"),
        mutant("no-materialization", "ahl")}) {
    SCOPED_TRACE(model.mutations[0]);
    for (const beegees::Run& raw : raw_failures(model, bounds, 4)) {
      const beegees::Run shrunk = shrink(model, 0, raw);
      EXPECT_LT(shrunk.actions.size(), raw.actions.size());
      expect_nothing_removable(model, shrunk);
      EXPECT_EQ(shrink(model, 0, shrunk).actions.size(), shrunk.actions.size());
    }
  }
}

// Every block above a removed view gets a new name, so this needs them built anew.
TEST(Shrink, RemovesViewsFromUnderTheFailure) {
  const Model model = mutant("consecutive-commits-only", "ahl");
  const Bounds bounds{.views = 30, .gst = {GstPolicy::Kind::fixed, 20}};
  for (const beegees::Run& raw : raw_failures(model, bounds, 8)) {
    ASSERT_GT(play(model, raw).scores()[0].view, 20U);
    EXPECT_LE(play(model, shrink(model, 0, raw)).scores()[0].view, 6U);
  }
}

TEST(Shrink, DropsFaultsAndGstThatPlayNoPart) {
  const Model model = mutant("propose-twice", "single-proposal");
  const Bounds bounds{.byzantine = 0, .crashed = 1, .views = 8, .gst = {GstPolicy::Kind::fixed, 8}};
  for (const beegees::Run& raw : raw_failures(model, bounds, 4)) {
    const beegees::Setup setup = shrink(model, 0, raw).setup;
    EXPECT_TRUE(setup.crashed.empty());
    EXPECT_FALSE(setup.gst);
  }
}

TEST(Shrink, KeepsToTheLeaderAndGstPolicies) {
  const Model model = mutant("no-materialization", "ahl");
  for (const auto kind : {LeaderPolicy::Kind::rotating, LeaderPolicy::Kind::round_robin}) {
    const Bounds bounds{.views = 20, .leaders = {kind}, .gst = {GstPolicy::Kind::fixed, 3}};
    for (const beegees::Run& raw : raw_failures(model, bounds, 5)) {
      const beegees::Run shrunk = shrink(model, 0, raw, bounds.leaders, bounds.gst);
      EXPECT_TRUE(is_legal_failure(model, shrunk));
      EXPECT_EQ(shrunk.setup.gst, 3U);
      const auto& leaders = shrunk.setup.config.leaders;
      for (View view = 2; view <= leaders.size(); ++view) {
        EXPECT_TRUE(
            bounds.leaders.candidates(4, view, leaders[view - 2]).contains(leaders[view - 1]));
      }
    }
  }
}

TEST(Shrink, RefusesARunThatDoesNotFail) {
  const Model model = make_model("beegees");
  EXPECT_THROW(shrink(model, 0, random_runs(model, {}, 1, 1).front()), std::invalid_argument);
}

TEST(Shrink, AViolationThatDoesNotRepeatIsBlamedOnTheRules) {
  const Model model = make_model("beegees");
  PropertyResult result;
  EXPECT_THROW(add_shrunk(result, model, 0, random_runs(model, {}, 1, 1).front(), {}, Deadline()),
               InputError);
}

// Rules that read memory which they have not set can die twice, and survive the third time.
TEST(Shrink, SoIsOneThatRepeatsUntilItIsTold) {
  const Model model = make_model("beegees");
  for (const std::string_view property : {std::string_view("safety"), no_crash_name}) {
    PropertyResult result{std::string(property), Verdict::violated};
    result.counterexample.hold(std::move(random_runs(model, {}, 1, 1).front()));
    EXPECT_THROW(report::subject_of(model).tell(result), InputError) << property;
  }
}

}  // namespace
}  // namespace beegees
