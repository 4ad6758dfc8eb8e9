#include "checker/timed/conspiracy.hpp"

#include <map>

namespace beegees::timed {

using Path = fuzzing::Adversary::Path;

Conspiracy::Conspiracy(TimedWorld& world, Referee& referee, Dice& dice, const Tactics& tactics)
    : world_(world),
      referee_(referee),
      dice_(dice),
      tactics_(tactics),
      byzantine_(world.setup().byzantine),
      adversary_(referee.world(), dice) {}

void Conspiracy::react(const Event& event, const Effects& effects) {
  if (byzantine_.empty()) return;
  if (std::holds_alternative<Start>(event)) lead(1, Path::fast);
  for (const Effect& effect : effects) {
    if (const auto* vote = sent<Vote>(effect)) on_vote(vote->block.view() + 1);
    if (const auto* new_view = sent<NewView>(effect)) on_new_view(new_view->report.view);
  }
}

void Conspiracy::on_vote(View view) {
  const std::size_t votes = ++activity_of(view).votes;
  if (could_make_quorum(votes) && dice_.roll(tactics_.fast_path)) lead(view, Path::fast);
  if (votes > 1) return;
  for (const ReplicaId voter : draw_subset(dice_, byzantine_, tactics_.speaks)) {
    if (const auto vote = adversary_.vote(voter, view)) tell_leader(*vote);
  }
  // Some protocols find no fault with a block for a view that has not come yet.
  if (dice_.roll(tactics_.cheating)) lead(view + 1 + dice_.below(3), Path::fast);
}

void Conspiracy::on_new_view(View view) {
  const std::size_t new_views = ++activity_of(view).new_views;
  if (could_make_quorum(new_views)) {
    lead(view, Path::slow);
    lead(view, Path::fast);
  }
  if (new_views > 1) return;
  for (const ReplicaId sender : draw_subset(dice_, byzantine_, tactics_.speaks)) {
    tell_leader(adversary_.new_view(sender, view));
  }
  for (const ReplicaId sender : draw_subset(dice_, byzantine_, tactics_.speaks)) {
    const View excess = dice_.roll(tactics_.cheating) ? dice_.below(4) : 0;
    tell_some(packet_of(Wish{sender, view + excess}));
  }
}

void Conspiracy::lead(View view, Path path) {
  if (!byzantine_.contains(world_.setup().config.leader_of(view))) return;
  while (activity_of(view).forged < tactics_.equivocations && dice_.roll(tactics_.haste)) {
    const auto block = adversary_.block(view, path, dice_.roll(tactics_.cheating));
    if (!block || referee_.world().objection(Forge{*block})) return;
    ++activity_of(view).forged;
    referee_.see(Forge{*block});
    tell_some(packet_of(Proposal{*block}));
  }
}

void Conspiracy::tell_leader(const Message& message) {
  const ReplicaId leader = world_.setup().config.leader_of(view_of(message));
  world_.post(draw_time(dice_, tactics_.lateness), {leader}, packet_of(message));
}

void Conspiracy::tell_some(const Packet& packet) {
  std::map<Time, ReplicaSet> audiences;
  for (const ReplicaId listener : draw_subset(dice_, world_.live(), tactics_.reaches)) {
    audiences[draw_time(dice_, tactics_.lateness)].insert(listener);
  }
  for (const auto& [delay, listeners] : audiences) world_.post(delay, listeners, packet);
}

Conspiracy::Activity& Conspiracy::activity_of(View view) {
  if (view >= activity_.size()) activity_.resize(std::size_t{view} + 1);
  return activity_[view];
}

bool Conspiracy::could_make_quorum(std::size_t senders) const {
  return senders + byzantine_.size() >=
         referee_.world().model().protocol->quorum(world_.setup().config);
}

}  // namespace beegees::timed
