#include "checker/views/enact.hpp"

#include "checker/world/world.hpp"

namespace beegees {
namespace {

Setup setup_of(const Scope& scope, std::span<const Move> moves) {
  if (moves.empty()) return scope.placements.front();
  Setup setup = *moves.back().turn.faults;
  for (const Move& move : moves) setup.config.leaders.push_back(move.turn.leader);
  const GstPolicy& policy = scope.bounds.gst;
  setup.gst = policy.kind == GstPolicy::Kind::fixed ? policy.view : moves.back().turn.gst;
  return setup;
}

}  // namespace

Run enact(const Scope& scope, std::span<const Move> moves) {
  Run run{setup_of(scope, moves)};
  World world(scope.model, run.setup);
  const auto act = [&](const Action& action) {
    world.apply(action);
    run.actions.push_back(action);
  };
  for (const Move& move : moves) {
    const Turn& turn = move.turn;
    for (const ReplicaId replica : run.setup.running()) {
      bring_to(turn, replica, world.node(replica),
               [&](const Event& event) { act(Input{replica, event}); });
    }
    for (const Event& event : move.leader_mail) act(Input{turn.leader, event});
    for (const Block& block : move.forged) act(Forge{block});
    for (const Input& delivery : move.deliveries) act(delivery);
    // The engine fires these timers at the start of the next view, but this one ends only with
    // them.
    for (const ReplicaId replica : run.setup.honest()) {
      while (world.synchrony().passed(replica) < turn.view) {
        act(Input{replica, Timer{Timer::Kind::view, world.node(replica).view_timer()}});
      }
    }
  }
  return run;
}

}  // namespace beegees
