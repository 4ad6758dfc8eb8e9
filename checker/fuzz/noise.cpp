// What the scheduler does out of turn: late, early and repeated deliveries, timers that run ahead,
// blocks forged after their view, and client requests.

#include <algorithm>

#include "checker/fuzz/scheduler.hpp"
#include "checker/model/timeouts.hpp"

namespace beegees::fuzzing {

void Scheduler::make_noise() {
  const std::uint32_t draw = random_.below(12);
  if (draw < 3) return deliver_stray_proposal(nearby_view());
  if (draw < 5) return deliver_stray_vote(nearby_view());
  if (draw < 7) return deliver_stray_new_view(nearby_view());
  if (draw < 10) return fire_stray_timer();
  if (draw < 11) return forge_stray_block(nearby_view());
  world_.attempt(Input{random_.pick(world().live()), Request{++last_request_}});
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
