// Random runs stay within their bounds, and between them do all that the model allows.

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "checker/fuzz/fuzz.hpp"
#include "checker/fuzz/run_plan.hpp"
#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"

namespace beegees {
namespace {

std::vector<Bounds> assorted_bounds() {
  using Leaders = LeaderPolicy::Kind;
  using Gst = GstPolicy::Kind;
  return {{.views = 1},
          {.views = 9, .equivocations = 3},
          {.views = 9, .leaders = {Leaders::rotating}, .gst = {Gst::fixed, 4}, .equivocations = 1},
          {.byzantine = 0, .crashed = 1, .views = 9, .leaders = {Leaders::list, {0, 3, 3}}},
          {.byzantine = 3, .views = 9, .gst = {Gst::never}},
          {.replicas = 8, .crashed = 1, .views = 9, .leaders = {Leaders::round_robin}}};
}

void expect_within(const Bounds& bounds, const beegees::Setup& setup) {
  EXPECT_EQ(setup.byzantine.size(), bounds.byzantine);
  EXPECT_EQ((setup.crashed - setup.byzantine).size(), bounds.crashed);
  if (bounds.gst.kind != GstPolicy::Kind::any) {
    EXPECT_EQ(setup.gst.value_or(0), bounds.gst.view);
  }
  for (View view = 1; view <= *bounds.views + 1; ++view) {
    const ReplicaId previous = view > 1 ? setup.config.leader_of(view - 1) : 0;
    EXPECT_TRUE(bounds.leaders.candidates(bounds.replicas, view, previous)
                    .contains(setup.config.leader_of(view)));
  }
}

// A view that never ended would leave its deadlines unjudged. But replicas that wait for each
// other can be left apart by lost mail.
TEST(RandomRuns, StayWithinTheBoundsAndEndEveryView) {
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    const Model model = make_model(protocol.name);
    for (const Bounds& bounds : assorted_bounds()) {
      SCOPED_TRACE(protocol.name + ", Byzantine: " + std::to_string(bounds.byzantine));
      unsigned unfinished = 0;
      for (const beegees::Run& run : random_runs(model, bounds, 1, 100)) {
        expect_within(bounds, run.setup);
        const World world = play(model, run);
        if (world.ended_view() != *bounds.views) ++unfinished;
        EXPECT_TRUE(world.signatures().blocks_of(*bounds.views + 1).empty());
        std::vector<std::size_t> forged(*bounds.views + 1);
        for (const Action& action : run.actions) {
          if (const auto* forge = std::get_if<Forge>(&action)) ++forged.at(forge->block.view());
        }
        EXPECT_LE(std::ranges::max(forged), bounds.equivocations);
      }
      EXPECT_LE(unfinished, synchronizes_own_views(*model.protocol, bounds.replicas) ? 5U : 0U);
    }
  }
}

TEST(RandomRuns, SplicedPlansStayWithinTheBounds) {
  using fuzzing::PlanGenerator;
  Random random(1);
  for (const Bounds& bounds : assorted_bounds()) {
    const PlanGenerator generator(bounds);
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      auto prefix = generator.generate(seed).prefix(1 + random.below(*bounds.views));
      if (seed % 2 == 0) prefix = PlanGenerator::abridge(prefix, random);
      auto plan = generator.generate(~seed);
      generator.splice(prefix, plan, random);
      EXPECT_EQ(plan.views.size(), *bounds.views);
      expect_within(bounds, plan.setup);
    }
  }
}

TEST(RandomRuns, TheAdversaryBreaksEveryRuleOfValidity) {
  std::set<std::string_view> flaws;
  for (const beegees::Run& run : random_runs(make_model("beegees"), {.views = 12}, 1, 3000)) {
    for (const Action& action : run.actions) {
      const auto* forge = std::get_if<Forge>(&action);
      if (forge != nullptr && forge->block.flaw()) flaws.insert(forge->block.flaw()->reason);
    }
  }
  for (const std::string_view flaw :
       {"it is not signed by the leader of its view", "a New-view is for another view",
        "its New-views are not from distinct replicas", "a reported block is invalid",
        "a reported block is not of a lower view", "its New-views are fewer than a quorum",
        "its QC holds a vote that does not count for the certified block",
        "its QC lacks a quorum of votes", "its parent is invalid",
        "it has no New-views, and its parent is not of the view before",
        "it has no New-views, and its QC does not certify its parent",
        "its parent is not the top-ranked block of its New-views",
        "its QC certifies a block off its chain", "its QC is lower than its parent's"}) {
    EXPECT_TRUE(flaws.contains(flaw)) << flaw;
  }
}

/// Adds the kinds of disorder that `run` shows.
void note_disorder(const Model& model, const beegees::Run& run, std::set<std::string>& seen) {
  World world(model, run.setup);
  std::set<Digest> delivered;
  const auto note = [&](bool happened, const char* kind) {
    if (happened) seen.insert(kind);
  };
  for (const Action& action : run.actions) {
    note(std::holds_alternative<Crash>(action), "crash");
    if (const auto* input = std::get_if<Input>(&action)) {
      const View current = world.actor(input->replica).view_timer();
      const auto note_message = [&](const auto* message, const std::string& kind) {
        if (message == nullptr) return;
        const View view = view_of(*message);
        note(!delivered.insert(digest_of(input->replica, Message(*message))).second,
             ("repeated " + kind).c_str());
        note(view + 1 < current, ("stale " + kind).c_str());
        note(view > current + 1, ("early " + kind).c_str());
      };
      note_message(std::get_if<Proposal>(&input->event), "proposal");
      note_message(std::get_if<Vote>(&input->event), "vote");
      note_message(std::get_if<NewView>(&input->event), "New-view");
      note(std::holds_alternative<Request>(input->event), "request");
    }
    world.apply(action);
  }
}

TEST(RandomRuns, MessagesComeEarlyLateAndTwice) {
  const Model model = make_model("beegees");
  std::set<std::string> seen;
  for (const beegees::Run& run :
       random_runs(model, {.byzantine = 0, .crashed = 1, .views = 10}, 1, 200)) {
    note_disorder(model, run, seen);
  }
  EXPECT_EQ(seen, (std::set<std::string>{"crash", "request", "early proposal", "early vote",
                                         "early New-view", "repeated proposal", "repeated vote",
                                         "repeated New-view", "stale proposal", "stale vote",
                                         "stale New-view"}));
}

}  // namespace
}  // namespace beegees
