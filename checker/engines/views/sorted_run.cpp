#include "checker/engines/views/sorted_run.hpp"

#include "checker/engines/views/reductions/block_summaries.hpp"
#include "checker/engines/views/reductions/unseen_blocks.hpp"
#include "checker/engines/views/view_start.hpp"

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
    const Node& node = world_.node(input->replica);
    const ReplicaState before = node.state();
    const ObservedStep step(scope.protocol, scope.facts, input->replica, node, input->event);
    Observations observations;
    note_facts(step, world_.apply(action), observations);
    if (observations.empty() && scope.protocol.equal(before, node.state())) continue;
    steps_.emplace(proposal->block.view(), Step{input->replica, node, std::move(observations)});
  }
  if (!scope.sees_timeouts()) return;
  for (const ReplicaId replica : run.setup.honest()) {
    snapshot_.nodes[replica].handle(scope.protocol, run.setup.config, Start{});
  }
}

ScheduledView SortedRun::next_turn() const {
  const Setup& setup = world_.setup();
  const View view = snapshot_.turn.view + 1;
  if (scope_.bounds.gst.kind == GstPolicy::Kind::never)
    return {&setup, view, setup.config.leader_of(view)};
  const bool guaranteed = setup.honest_after_gst(view);
  const bool has_begun = snapshot_.turn.gst || guaranteed ||
                         (setup.after_gst(view) && !gst_waits_for_honest_leader(scope_));
  return {&setup,
          view,
          setup.config.leader_of(view),
          has_begun ? setup.gst : std::nullopt,
          guaranteed,
          guaranteed && snapshot_.succeeded};
}

bool SortedRun::advance() {
  if (view() >= world_.ended_view()) return false;
  const Setup& setup = world_.setup();
  const ScheduledView& turn = snapshot_.turn = next_turn();
  for (const ReplicaId replica : setup.honest()) {
    if (turn.follows_timeout_of(replica)) time_out(replica, turn.view - 1);
  }
  for (const auto& [block, voters] : world_.signatures().blocks_of(turn.view)) {
    if (block.valid() || setup.running().contains(block.proposer())) propose(block);
  }
  for (auto [step, end] = steps_.equal_range(turn.view); step != end; ++step) apply(step->second);
  const Stall stall = turn.guaranteed ? world_.synchrony().stall(turn.view) : Stall::none;
  for (AbstractReplica& replica : snapshot_.replicas) {
    const bool has_passed = (replica.voted & snapshot_.tree.from_view(turn.view)) != 0 ||
                            (turn.guaranteed && stall != Stall::no_proposal);
    replica.has_timed_out = scope_.sees_timeouts() && !has_passed && setup.is_honest(replica.id);
    if (replica.has_timed_out) time_out(replica.id, turn.view);
  }
  snapshot_.monitor.observe(ViewEnded{turn.view, turn.guaranteed, stall, setup.honest()}, turn.view,
                            card_);
  snapshot_.succeeded = turn.guaranteed && stall == Stall::none;
  // A first leader that crashes before its start is covered by one whose block nobody sees.
  return snapshot_.blocks.size() > 1 || !setup.crashed.contains(setup.config.leader_of(1));
}

void SortedRun::propose(const Block& block) {
  snapshot_.tree.require_room();
  snapshot_.tree.add(
      block_summaries::summarize(scope_, snapshot_.blocks, block.content(), block.valid()));
  snapshot_.blocks.push_back(block);
  const bool is_honest = world_.setup().is_honest(block.proposer());
  snapshot_.monitor.observe(Proposed{block, is_honest, snapshot_.turn.gst.has_value()}, view(),
                            card_);
  if (is_honest)
    snapshot_.monitor.observe(facts::Sent{block.proposer(), Proposal{block}}, view(), card_);
}

void SortedRun::apply(const Step& step) {
  AbstractReplica& replica = snapshot_.replicas[*snapshot_.position_of(step.replica)];
  block_summaries::update_from(replica, scope_, step.after, snapshot_.blocks);
  note_votes(replica, step.observations, snapshot_.blocks);
  if (scope_.sees_timeouts()) snapshot_.nodes[step.replica] = step.after;
  if (world_.setup().is_honest(step.replica)) tell(step.observations);
}

// The search fires every timer that may fire, whether or not the run did.
void SortedRun::time_out(ReplicaId replica, View view) {
  if (!scope_.sees_timeouts()) return;
  tell(give_up(scope_, world_.setup().config, view, replica, snapshot_.nodes[replica]));
}

void SortedRun::tell(const Observations& observations) {
  for (const Observation& observation : observations) {
    if (is_proposal(observation)) continue;
    observation.visit({},
                      [&](const auto& fact) { snapshot_.monitor.observe(fact, view(), card_); });
  }
}

bool SortedRun::is_sure_to_be_stored() const {
  const auto replicas = as_span(snapshot_.replicas);
  const ConeOfInfluence cone(scope_, snapshot_.tree, replicas, snapshot_.turn);
  return !unseen_blocks::applies(scope_) ||
         uncertified_blocks::is_sure_to_be_stored(
             {scope_, snapshot_.turn, snapshot_.tree, cone, replicas});
}

Digest SortedRun::key(const Scope& scope) const {
  SmallVector<std::uint8_t> roles;
  for (const AbstractReplica& replica : snapshot_.replicas) {
    roles.push_back(symmetry::role_in(scope, snapshot_.turn, replica.id));
  }
  const ConeOfInfluence cone(scope, snapshot_.tree, as_span(snapshot_.replicas), snapshot_.turn);
  return block_summaries::key_of(scope, {snapshot_.blocks,
                                         snapshot_.tree,
                                         cone,
                                         as_span(snapshot_.replicas),
                                         as_span(roles),
                                         {scope, snapshot_.monitor, snapshot_},
                                         schedule_key(scope, snapshot_.turn, snapshot_.succeeded)});
}

}  // namespace beegees
