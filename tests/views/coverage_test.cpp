// Every state that a message-level random run reaches at the end of a view is one that the `views`
// engine covers. The states are read off a plain `World`, with no help from the engine's search.

#include <map>
#include <sstream>

#include "checker/engines/views/observation.hpp"
#include "checker/engines/views/reductions/block_summaries.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/model/world.hpp"
#include "tests/views/cases.hpp"

namespace beegees::views_test {
namespace {

/// A message-level run, sorted into views.
class SortedRun {
 public:
  SortedRun(const Model& model, const Run& run) : world_(model, run.setup) {
    for (const Action& action : run.actions) {
      const Effects effects = world_.apply(action);
      const auto* input = std::get_if<Input>(&action);
      const auto* proposal = input != nullptr ? std::get_if<Proposal>(&input->event) : nullptr;
      if (proposal == nullptr) continue;
      Observations observations;
      note_observations(input->replica, input->event, effects, observations);
      if (observations.empty()) continue;
      steps_.emplace(proposal->block.view(),
                     Step{input->replica, world_.node(input->replica), observations});
    }
  }

  View views() const { return world_.ended_view(); }

  /// Takes `snapshot` to the end of the next view.
  void advance(const Scope& scope, Snapshot& snapshot) const {
    const Setup& setup = world_.setup();
    const View view = snapshot.turn.view + 1;
    const bool guaranteed = setup.honest_after_gst(view);
    snapshot.turn = {snapshot.turn.faults, view, setup.config.leader_of(view),
                     setup.after_gst(view) ? setup.gst : std::nullopt, guaranteed};
    Scorecard card(scope.model);
    for (const auto& [block, voters] : world_.signatures().blocks_of(view)) {
      if (!block.valid() && !setup.running().contains(block.proposer())) continue;
      snapshot.tree.add(
          block_summaries::summarize(scope, snapshot.blocks, block.content(), block.valid()));
      snapshot.blocks.push_back(block);
      snapshot.monitor.observe(
          Proposed{block, setup.is_honest(block.proposer()), setup.after_gst(view)}, view, card);
    }
    for (auto [step, end] = steps_.equal_range(view); step != end; ++step) {
      apply(scope, step->second, snapshot, card);
    }
    const Stall stall = world_.synchrony().stall(view);
    snapshot.monitor.observe(ViewEnded{view, guaranteed, stall, setup.honest()}, view, card);
    snapshot.succeeded = guaranteed && stall == Stall::none;
  }

 private:
  struct Step {
    ReplicaId replica;
    Node after;
    Observations observations;
  };

  void apply(const Scope& scope, const Step& step, Snapshot& snapshot, Scorecard& card) const {
    AbstractReplica& replica = snapshot.replicas[snapshot.position_of(step.replica)];
    block_summaries::update_from(replica, scope, step.after, snapshot.blocks);
    for (const Observation& observation : step.observations) {
      const bool is_vote = observation.kind == Observation::Kind::voted;
      if (is_vote) replica.voted |= only(index_in(snapshot.blocks, observation.block));
      if (!world_.setup().is_honest(step.replica)) continue;
      const View view = snapshot.turn.view;
      is_vote ? snapshot.monitor.observe(Voted{step.replica, observation.block}, view, card)
              : snapshot.monitor.observe(
                    Committed{step.replica, observation.block, observation.cause}, view, card);
    }
  }

  World world_;
  std::multimap<View, Step> steps_;
};

/// From scratch, where the engine works step by step.
Digest key_of(const Scope& scope, const Snapshot& snapshot) {
  SmallVector<std::uint8_t> roles;
  for (const AbstractReplica& replica : snapshot.replicas)
    roles.push_back(symmetry::role_in(scope, snapshot.turn, replica.id));
  return block_summaries::key_of(scope, {snapshot.turn,
                                         snapshot.blocks,
                                         snapshot.tree,
                                         as_span(snapshot.replicas),
                                         as_span(roles),
                                         {scope, snapshot.monitor, snapshot},
                                         schedule_key(scope, snapshot.turn, snapshot.succeeded)});
}

std::string describe(const Snapshot& snapshot) {
  std::ostringstream text;
  for (const BlockIndex index : EachOf{snapshot.tree.all()}) {
    const BlockSummary& block = snapshot.tree[index];
    text << "\nblock " << +index << ": view " << block.view << " by "
         << snapshot.blocks[index].proposer() << ", parent " << +block.parent << ", QC "
         << +block.certified << ", commits " << +block.commits << ", cap " << +block.cap
         << (block.valid ? "" : ", invalid") << ", reports";
    for (const Report& report : snapshot.blocks[index].new_views()) {
      text << ' ' << report.sender << ':' << +index_in(snapshot.blocks, report.block);
    }
    text << ", voters";
    for (const AbstractReplica& replica : snapshot.replicas) {
      if (holds(replica.voted, index)) text << ' ' << replica.id;
    }
  }
  return text.str();
}

class RandomRuns : public testing::TestWithParam<Case> {};

TEST_P(RandomRuns, StayWithinTheViewsEngine) {
  const Model model = GetParam().model();
  Bounds bounds = GetParam().bounds;
  bounds.views = 7;
  const std::vector<beegees::Run> runs = random_runs(model, bounds, 1, 12 * effort());
  bounds.views = std::nullopt;

  std::size_t states = 0;
  for (std::size_t seed = 1; seed <= runs.size(); ++seed) {
    const beegees::Setup& setup = runs[seed - 1].setup;
    bounds.gst = {setup.gst ? GstPolicy::Kind::fixed : GstPolicy::Kind::never,
                  setup.gst.value_or(0)};
    const Scope scope(model, bounds, {});
    const auto faults =
        std::ranges::find_if(scope.placements, [&](const beegees::Setup& placement) {
          return placement.byzantine == setup.byzantine && placement.crashed == setup.crashed;
        });
    ASSERT_NE(faults, scope.placements.end());

    const SortedRun run(model, runs[seed - 1]);
    Walker walker(model, bounds);
    Snapshot snapshot = Snapshot::initial(scope, *faults);
    for (std::vector<Choice> path; path.size() < std::min<View>(run.views(), 7); ++states) {
      run.advance(scope, snapshot);
      // A first leader that crashes before its start is covered by one whose block nobody sees.
      if (snapshot.blocks.size() == 1 && setup.crashed.contains(setup.config.leader_of(1))) break;
      ASSERT_TRUE(walker.follow(path, key_of(scope, snapshot)))
          << "seed " << seed << ", GST " << setup.gst.value_or(0) << ", view " << snapshot.turn.view
          << describe(snapshot);
    }
  }
  EXPECT_GT(states, 3 * runs.size());
}

INSTANTIATE_TEST_SUITE_P(Views, RandomRuns, testing::ValuesIn(all_cases()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace beegees::views_test
