#include "checker/engines/views/sorted_run.hpp"

#include "checker/engines/views/reductions/block_summaries.hpp"
#include "checker/engines/views/reductions/unseen_blocks.hpp"
#include "checker/engines/views/view_start.hpp"

namespace beegees {

SortedRun::SortedRun(const Scope& scope, const Run& run)
    : scope_(scope), world_(scope.model, run.setup) {
  for (const ReplicaId replica : run.setup.running())
    progress_[replica].sketch = scope.protocol.sketch(world_.actor(replica).state());
  for (const Action& action : run.actions) {
    const auto* input = std::get_if<Input>(&action);
    if (input != nullptr) {
      sort_in(*input);
    } else {
      world_.apply(action);
    }
  }
  for (Progress& progress : progress_) settle(progress, std::numeric_limits<View>::max());
  if (!scope.sees_timeouts()) return;
  for (const ReplicaId replica : run.setup.honest()) {
    snapshot_.actors[replica].handle(scope.protocol, run.setup.config, Start{});
  }
}

void SortedRun::sort_in(const Input& input) {
  const Actor& actor = world_.actor(input.replica);
  const bool is_restart = actor.is_restart(input.event);
  const ObservedStep observed(scope_.protocol, scope_.facts, input.replica, actor, input.event);
  const Effects effects = world_.apply(input);
  Observations observations;
  observed.note_facts(effects, observations);
  // Timeouts and proposals are told where the search has them.
  const auto is_told_apart = [](const Observation& fact) {
    return is_proposal(fact) || fact.kind == FactKind::timed_out ||
           fact.kind == FactKind::submitted ||
           (fact.kind == FactKind::sent && fact.sends<Vote>() == nullptr);
  };
  observations.erase(std::remove_if(observations.begin(), observations.end(), is_told_apart),
                     observations.end());

  Progress& progress = progress_[input.replica];
  View signed_in = 0;
  const auto note_signature = [&](View view) {
    for (View passed = signed_in; passed != 0 && passed < view; ++passed) unended_.insert(passed);
    signed_in = view;
  };
  for (const Effect& effect : effects) {
    if (const auto* vote = signed_by<Vote>(input.replica, effect))
      note_signature(vote->block.view());
    const auto* proposal = signed_by<Proposal>(input.replica, effect);
    if (proposal != nullptr && scope_.has_open_views()) note_signature(proposal->block.view());
    const auto* new_view = signed_by<NewView>(input.replica, effect);
    if (new_view == nullptr || new_view->report.view <= progress.view) continue;
    settle(progress, new_view->report.view - 1);
    progress.view = new_view->report.view;
  }
  Sketch sketch = scope_.protocol.sketch(actor.state());
  if (!is_restart && signed_in == 0 && observations.empty() && sketch == progress.sketch) return;
  progress.sketch = std::move(sketch);
  const View view = std::max(signed_in, view_of(input));
  progress.waiting.push_back({input.replica, actor, std::move(observations), view, is_restart,
                              std::holds_alternative<NewView>(input.event)});
  if (signed_in == 0) return;
  if (signed_in < progress.view) first_unsorted_ = std::min(first_unsorted_, signed_in);
  settle(progress, signed_in);
}

void SortedRun::settle(Progress& progress, View limit) {
  for (Step& step : std::exchange(progress.waiting, {})) {
    const bool commits =
        std::ranges::count(step.observations, FactKind::committed, &Observation::kind) > 0;
    // The search makes that commit in the view of the mail that causes it. And it has a New-view
    // ahead of its view only from a Byzantine sender, who needs no timeout to send one.
    const bool needs_forger = step.is_new_view && world_.setup().byzantine.empty();
    if (step.view > limit && (commits || needs_forger))
      first_unsorted_ = std::min(first_unsorted_, limit);
    progress.view = std::max(progress.view, std::min(step.view, limit));
    steps_.emplace(progress.view, std::move(step));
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
  if (view() >= world_.ended_view() || view() + 1 >= first_unsorted_) return false;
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
    const bool has_voted = (replica.voted & snapshot_.tree.from_view(turn.view)) != 0;
    // The run does not say in which of the search's ways such a replica was overtaken.
    if (turn.guaranteed && stall == Stall::none && !has_voted && setup.is_honest(replica.id))
      return false;
    const bool has_passed = has_voted || (turn.guaranteed && stall != Stall::no_proposal);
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
  if (step.is_restart) --snapshot_.restarts_left;
  if (scope_.sees_timeouts()) snapshot_.actors[step.replica] = step.after;
  if (world_.setup().is_honest(step.replica)) tell(step.observations);
}

// The search fires every timer that may fire, whether or not the run did.
void SortedRun::time_out(ReplicaId replica, View view) {
  if (!scope_.sees_timeouts()) return;
  tell(give_up(scope_, world_.setup().config, view, replica, snapshot_.actors[replica]));
}

void SortedRun::tell(const Observations& observations) {
  for (const Observation& observation : observations) {
    if (is_proposal(observation)) continue;
    observation.visit({},
                      [&](const auto& fact) { snapshot_.monitor.observe(fact, view(), card_); });
  }
}

bool SortedRun::is_sure_to_be_stored() const {
  if (unended_.contains(view())) return false;
  return !unseen_blocks::limits_stored_states(scope_) ||
         uncertified_blocks::is_sure_to_be_stored(ViewEnd::of(scope_, snapshot_));
}

std::vector<Digest> SortedRun::keys(const Scope& scope) const {
  // A replica that signed nothing in the view may or may not have been able to enter it.
  std::vector<AbstractReplicas> variants{snapshot_.replicas};
  const bool may_lag = scope.has_open_views() || scope.bounds.restarts > 0;
  for (std::size_t position = 0; may_lag && position < snapshot_.replicas.size(); ++position) {
    const ReplicaId replica = snapshot_.replicas[position].id;
    if (world_.signatures().new_view_of(replica, view() + 1)) continue;
    for (std::size_t i = 0, size = variants.size(); i < size; ++i) {
      AbstractReplicas variant = variants[i];
      variant[position].standing = Standing::behind;
      variants.push_back(std::move(variant));
    }
  }
  SmallVector<std::uint8_t> roles;
  for (const AbstractReplica& replica : snapshot_.replicas)
    roles.push_back(symmetry::role_in(scope, snapshot_.turn, replica.id));
  const block_summaries::AbstractMemory memory(scope, snapshot_.monitor, snapshot_);
  std::vector<Digest> all;
  for (const AbstractReplicas& replicas : variants) {
    const ViewEnd end{scope, snapshot_.turn, snapshot_.tree, as_span(replicas)};
    // The search spends no restart that changes nothing.
    for (std::size_t left = snapshot_.restarts_left; left <= scope.bounds.restarts; ++left) {
      const Digest schedule = schedule_key(scope, snapshot_.turn, snapshot_.succeeded, left);
      all.push_back(
          block_summaries::key_of({end, snapshot_.blocks, as_span(roles), memory, schedule}));
    }
  }
  return all;
}

}  // namespace beegees
