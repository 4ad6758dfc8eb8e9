// What the director does out of turn: late, early and repeated deliveries, timers that run ahead,
// blocks forged after their view, and client requests.

#include <algorithm>

#include "checker/fuzz/director.hpp"

namespace beegees::fuzzing {

void Director::make_noise() {
  switch (dice_.below(12)) {
    case 0:
    case 1:
    case 2:
      return deliver_stray_proposal(nearby_view());
    case 3:
    case 4:
      return deliver_stray_vote(nearby_view());
    case 5:
    case 6:
      return deliver_stray_new_view(nearby_view());
    case 7:
    case 8:
    case 9:
      return fire_stray_timer();
    case 10:
      return forge_stray_block(nearby_view());
    default:
      stage_.attempt(Input{dice_.pick(world().live()), Request{++last_request_}});
  }
}

View Director::nearby_view() {
  View view = view_;
  if (dice_.roll(Chance::sometimes)) {
    do ++view;
    while (dice_.roll(Chance::sometimes));
    return std::min(view, last_view());
  }
  while (view > 1 && dice_.roll(Chance::half)) --view;
  return view;
}

void Director::deliver_stray_proposal(View view) {
  const auto blocks = signatures().blocks_of(view);
  if (blocks.empty()) return;
  stage_.attempt(Input{dice_.pick(world().live()), Proposal{dice_.pick(blocks).block}});
}

void Director::deliver_stray_vote(View view) {
  const auto blocks = signatures().blocks_of(view - 1);
  if (view == 1 || blocks.empty()) return;
  const auto& [block, voters] = dice_.pick(blocks);
  const ReplicaSet signers = voters | setup().byzantine;
  if (signers.empty()) return;
  const ReplicaId voter = dice_.pick(signers);
  deliver_stray(view, voter, Vote{voter, block});
}

void Director::deliver_stray_new_view(View view) {
  const auto sent = signatures().new_views_for(view);
  if (dice_.below(sent.size() + setup().byzantine.size()) < sent.size()) {
    const NewView& new_view = dice_.pick(sent);
    deliver_stray(view, new_view.report.sender, new_view);
  } else if (!setup().byzantine.empty()) {
    const ReplicaId sender = dice_.pick(setup().byzantine);
    deliver_stray(view, sender, adversary_.new_view(sender, view));
  }
}

void Director::deliver_stray(View view, ReplicaId sender, const Event& message) {
  const bool may_wander = setup().byzantine.contains(sender) || stage_.is_broadcast(message);
  const ReplicaId receiver = may_wander && dice_.roll(Chance::half)
                                 ? dice_.pick(world().live())
                                 : setup().config.leader_of(view);
  stage_.attempt(Input{receiver, message});
}

void Director::fire_stray_timer() {
  const ReplicaId replica = dice_.pick(world().live());
  const Node& node = world().node(replica);
  const Timer timer = node.leader_timers().empty() || dice_.roll(Chance::sometimes)
                          ? Timer{Timer::Kind::view, node.view_timer()}
                          : Timer{Timer::Kind::leader, dice_.pick(node.leader_timers())};
  if (timer.view <= last_view()) stage_.attempt(Input{replica, timer});
}

// In a view that it does not lead, a Byzantine replica signs a block all the same.
void Director::forge_stray_block(View view) {
  if (setup().byzantine.empty() || !may_forge(view)) return;
  const bool cheating = dice_.roll(bias_.cheating);
  const auto path = dice_.roll(Chance::half) ? Adversary::Path::fast : Adversary::Path::slow;
  if (auto block = adversary_.block(view, path, cheating)) stage_.attempt(Forge{*std::move(block)});
}

}  // namespace beegees::fuzzing
