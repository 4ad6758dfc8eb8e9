// What the scheduler does out of turn: late, early and repeated deliveries, timers that run ahead,
// blocks forged after their view, client requests, and bursts of any of these.

#include <algorithm>

#include "checker/fuzz/scheduler.hpp"
#include "checker/model/timeouts.hpp"

namespace beegees::fuzzing {

void Scheduler::make_noise() {
  if (swarm_.burst_size > 0 && random_.flip(Chance::half)) return deliver_burst();
  const std::uint32_t draw = random_.below(12);
  if (draw < 3) return deliver_stray_proposal(nearby_view());
  if (draw < 5) return deliver_stray_vote(nearby_view());
  if (draw < 7) return deliver_stray_new_view(nearby_view());
  if (draw < 10) return fire_stray_timer();
  if (draw < 11) return forge_stray_block(nearby_view());
  world_.attempt(Input{random_.pick(world().live()), Request{++last_request_}});
}

// A view has room for one.
void Scheduler::deliver_burst() {
  const bool is_for_leader = world().live().contains(leader_) && random_.flip(Chance::often);
  const ReplicaId receiver = is_for_leader ? leader_ : random_.pick(world().live());
  std::uint32_t size = std::exchange(swarm_.burst_size, 0);
  if (swarm_.burst == Quantity::restarts)
    size = static_cast<std::uint32_t>(
        std::min<std::size_t>(size, bounds_.restarts - world().restarts()));
  for (Event& event : adversary_.burst(swarm_.burst, size, receiver, view_))
    world_.attempt(Input{receiver, std::move(event)});
}

// However long the last one has been cut off, it may yet vote in each view since.
void Scheduler::cut_off(const std::optional<ReplicaId>& replica) {
  if (replica == cut_off_) return;
  const bool is_running = replica && !setup().byzantine.contains(*replica);
  const std::optional<ReplicaId> last =
      std::exchange(cut_off_, is_running ? replica : std::nullopt);
  if (!last) return;
  for (View view = world().synchrony().passed(*last);
       (view = signatures().view_above(view)) != 0 && view <= view_;)
    world_.attempt(Input{*last, Proposal{random_.pick(signatures().blocks_of(view)).block}});
}

View Scheduler::nearby_view() {
  View view = view_;
  if (random_.flip(Chance::sometimes)) {
    do ++view;
    while (random_.flip(Chance::sometimes));
    return std::min(view, last_view());
  }
  while (view > 1 && random_.flip(Chance::half)) --view;
  return view;
}

void Scheduler::deliver_stray_proposal(View view) {
  const auto blocks = signatures().blocks_of(view);
  if (blocks.empty()) return;
  world_.attempt(Input{random_.pick(world().live()), Proposal{random_.pick(blocks).block}});
}

void Scheduler::deliver_stray_vote(View view) {
  const auto blocks = signatures().blocks_of(view - 1);
  if (view == 1 || blocks.empty()) return;
  const auto& [block, voters] = random_.pick(blocks);
  const ReplicaSet signers = voters | setup().byzantine;
  if (signers.empty()) return;
  const ReplicaId voter = random_.pick(signers);
  deliver_stray(view, voter, Vote{voter, block});
}

void Scheduler::deliver_stray_new_view(View view) {
  const auto sent = signatures().new_views_for(view);
  if (random_.below(sent.size() + setup().byzantine.size()) < sent.size()) {
    const NewView& new_view = random_.pick(sent);
    deliver_stray(view, new_view.report.sender, new_view);
  } else if (!setup().byzantine.empty()) {
    const ReplicaId sender = random_.pick(setup().byzantine);
    deliver_stray(view, sender, adversary_.hostile_new_view(sender, view));
  }
}

void Scheduler::deliver_stray(View view, ReplicaId sender, const Event& message) {
  const bool may_wander = setup().byzantine.contains(sender) || observer_.is_broadcast(message);
  const ReplicaId receiver = may_wander && random_.flip(Chance::half)
                                 ? random_.pick(world().live())
                                 : setup().config.leader_of(view);
  world_.attempt(Input{receiver, message});
}

void Scheduler::fire_stray_timer() {
  const ReplicaId replica = random_.pick(world().live());
  const Actor& actor = world().actor(replica);
  Timer timer = actor.leader_timers().empty() || random_.flip(Chance::sometimes)
                    ? Timer{Timer::Kind::view, actor.view_timer()}
                    : Timer{Timer::Kind::leader, random_.pick(actor.leader_timers())};
  if (random_.flip(Chance::sometimes)) timer = replaced_timer(actor, random_).value_or(timer);
  if (timer.view <= last_view()) world_.attempt(Input{replica, timer});
}

// In a view that it does not lead, a Byzantine replica signs a block all the same.
void Scheduler::forge_stray_block(View view) {
  if (setup().byzantine.empty() || !may_forge(view)) return;

  const auto path =
      random_.flip(Chance::half) ? Adversary::ViewChange::fast : Adversary::ViewChange::slow;
  if (auto block = adversary_.block(view, path)) world_.attempt(Forge{*std::move(block)});
}

}  // namespace beegees::fuzzing
