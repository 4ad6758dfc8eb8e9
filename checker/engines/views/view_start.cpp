#include "checker/engines/views/view_start.hpp"

#include <algorithm>

#include "checker/engines/views/open_views/overtaking.hpp"

namespace beegees {
namespace {

Config config_with_past_leaders(const ScheduledView& turn, const ExpansionContext& context) {
  if (!context.scope.has_open_views()) return {};
  Config config{context.scope.bounds.replicas, context.snapshot.leaders};
  config.leaders.push_back(turn.leader);
  return config;
}

}  // namespace

Observations give_up(const Scope& scope, const Config& config, View view, ReplicaId replica,
                     Actor& actor) {
  Observations observations;
  fire_timers_through(view, actor, [&](const Event& timer) {
    take_step(scope, config, replica, actor, timer, observations);
  });
  return observations;
}

ViewStart::ViewStart(const ExpansionContext& from, const ScheduledView& next)
    : context(from),
      turn(next),
      with_past_leaders(config_with_past_leaders(turn, context)),
      config(context.scope.has_open_views() ? with_past_leaders
                                            : context.scope.configs[turn.leader]),
      actors(context.snapshot.actors),
      new_views(context.snapshot.replicas.size()) {
  for (std::size_t position = 0; position < new_views.size(); ++position) {
    const AbstractReplica& replica = context.snapshot.replicas[position];
    is_overtaken(replica.standing) ? overtake(replica) : time_out(position);
  }
}

void ViewStart::time_out(std::size_t position) {
  const AbstractReplica& replica = context.snapshot.replicas[position];
  Actor& actor = actors[replica.id];
  // Timeouts that ended the view before have been told with it.
  Observations told;
  bring_to(context.scope, turn, replica.id, actor, [&](const Event& event) {
    for (const Effect& effect : take_step(context.scope, config, replica.id, actor, event,
                                          replica.has_timed_out ? told : observations)) {
      const auto* new_view = signed_by<NewView>(replica.id, effect);
      if (new_view != nullptr && new_view->report.view == turn.view)
        new_views[position] = *new_view;
    }
  });
  drop_proposals_before(turn.view, observations);
}

// What it does depends on who leads this view, so the snapshot has it as it was before. All but a
// proposal has been told.
void ViewStart::overtake(const AbstractReplica& replica) {
  const Snapshot& snapshot = context.snapshot;
  const Certificate qc = snapshot.direct_certificate(newest(snapshot.tree.all()));
  Observations facts;
  for (const Event& event : overtaking_mail(replica.standing, qc, *turn.faults))
    take_step(context.scope, config, replica.id, actors[replica.id], event, facts);
  is_possible &= actors[replica.id].view_timer() >= turn.view &&
                 (replica.standing != Standing::overtaken_as_leader || replica.id == turn.leader);
  for (const Observation& fact : facts) {
    if (is_proposal(fact) || fact.sends<Proposal>() != nullptr) observations.push_back(fact);
  }
}

bool ViewStart::has_overtaken_replica() const {
  return std::ranges::any_of(context.snapshot.replicas, is_overtaken, &AbstractReplica::standing);
}

Digest ViewStart::reception_of(const BlockContent& block, const std::optional<Flaw>& flaw) const {
  if (!context.scope.has_open_views()) return {};
  const Event proposal = Proposal{Block(block, flaw)};
  Hasher hasher;
  for (const AbstractReplica& replica : context.snapshot.replicas) {
    Actor actor = actors[replica.id];
    const Effects effects = actor.handle(context.scope.protocol, config, proposal);
    hasher.add(std::ranges::any_of(effects, sent<Vote>), actor.view_timer());
  }
  return hasher.finish();
}

}  // namespace beegees
