#include "checker/engines/views/sorted_run.hpp"

#include "checker/engines/views/reductions/block_summaries.hpp"

namespace beegees {

SortedRun::SortedRun(const Scope& scope, const Run& run)
    : scope_(scope), world_(scope.model, run.setup) {
  for (const Action& action : run.actions) {
    const auto* input = std::get_if<Input>(&action);
    const auto* proposal = input != nullptr ? std::get_if<Proposal>(&input->event) : nullptr;
    if (proposal == nullptr) {
      world_.apply(action);
      continue;
    }
    const ReplicaState before = world_.node(input->replica).state();
    Observations observations;
    note_observations(input->replica, input->event, world_.apply(action), observations);
    const Node& after = world_.node(input->replica);
    if (observations.empty() && scope.protocol.equal(before, after.state())) continue;
    steps_.emplace(proposal->block.view(), Step{input->replica, after, std::move(observations)});
  }
}

ScheduledView SortedRun::next_turn() const {
  const Setup& setup = world_.setup();
  const View view = snapshot_.turn.view + 1;
  const bool guaranteed = setup.honest_after_gst(view);
  const bool has_begun = snapshot_.turn.gst || guaranteed ||
                         (setup.after_gst(view) && !gst_waits_for_honest_leader(scope_));
  return {&setup, view, setup.config.leader_of(view), has_begun ? setup.gst : std::nullopt,
          guaranteed};
}

bool SortedRun::advance() {
  if (view() >= world_.ended_view()) return false;
  const Setup& setup = world_.setup();
  const ScheduledView& turn = snapshot_.turn = next_turn();
  for (const auto& [block, voters] : world_.signatures().blocks_of(turn.view)) {
    if (!block.valid() && !setup.running().contains(block.proposer())) continue;
    snapshot_.tree.require_room();
    snapshot_.tree.add(
        block_summaries::summarize(scope_, snapshot_.blocks, block.content(), block.valid()));
    snapshot_.blocks.push_back(block);
    snapshot_.monitor.observe(
        Proposed{block, setup.is_honest(block.proposer()), turn.gst.has_value()}, turn.view, card_);
  }
  for (auto [step, end] = steps_.equal_range(turn.view); step != end; ++step) apply(step->second);
  const Stall stall = world_.synchrony().stall(turn.view);
  snapshot_.monitor.observe(ViewEnded{turn.view, turn.guaranteed, stall, setup.honest()}, turn.view,
                            card_);
  snapshot_.succeeded = turn.guaranteed && stall == Stall::none;
  // A first leader that crashes before its start is covered by one whose block nobody sees.
  return snapshot_.blocks.size() > 1 || !setup.crashed.contains(setup.config.leader_of(1));
}

void SortedRun::apply(const Step& step) {
  AbstractReplica& replica = snapshot_.replicas[snapshot_.position_of(step.replica)];
  block_summaries::update_from(replica, scope_, step.after, snapshot_.blocks);
  for (const Observation& observation : step.observations) {
    const bool is_vote = observation.kind == Observation::Kind::voted;
    if (is_vote) replica.voted |= only(index_in(snapshot_.blocks, observation.block));
    if (!world_.setup().is_honest(step.replica)) continue;
    is_vote ? snapshot_.monitor.observe(Voted{step.replica, observation.block}, view(), card_)
            : snapshot_.monitor.observe(
                  Committed{step.replica, observation.block, observation.cause}, view(), card_);
  }
}

Digest SortedRun::key(const Scope& scope) const {
  SmallVector<std::uint8_t> roles;
  for (const AbstractReplica& replica : snapshot_.replicas) {
    roles.push_back(symmetry::role_in(scope, snapshot_.turn, replica.id));
  }
  return block_summaries::key_of(scope, {snapshot_.turn,
                                         snapshot_.blocks,
                                         snapshot_.tree,
                                         as_span(snapshot_.replicas),
                                         as_span(roles),
                                         {scope, snapshot_.monitor, snapshot_},
                                         schedule_key(scope, snapshot_.turn, snapshot_.succeeded)});
}

}  // namespace beegees
