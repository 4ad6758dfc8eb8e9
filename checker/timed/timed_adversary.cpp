#include "checker/timed/timed_adversary.hpp"

#include <map>

namespace beegees::timed {

using ViewChange = Adversary::ViewChange;

Time draw_time(Random& random, Time limit) {
  const std::uint32_t third = random.below(3);
  if (third < 2) return third * limit;
  return Time(static_cast<Time::rep>(random.next() >> 1) % (limit.count() + 1));
}

Setup draw_setup(Random& random, const Bounds& bounds, View views, Chance spite) {
  Setup setup = random_placement(bounds, random);
  const ReplicaSet honest = setup.honest();
  for (View view = 1; view <= views; ++view) {
    const ReplicaSet candidates = bounds.leaders.candidates(setup.config, view);
    const ReplicaSet faulty = candidates - honest;
    const bool spites = !faulty.empty() && random.flip(spite);
    setup.config.leaders.push_back(random.pick(spites ? faulty : candidates));
  }
  return setup;
}

void TimedAdversary::react(const Event& event, const Effects& effects) {
  if (byzantine_.empty()) return;
  if (std::holds_alternative<Start>(event)) lead(1, ViewChange::fast);
  if (config_.junk_interval != never && world_.now() >= next_junk_) send_junk();
  for (const Effect& effect : effects) {
    if (const auto* vote = sent<Vote>(effect)) on_vote(vote->block.view() + 1);
    if (const auto* new_view = sent<NewView>(effect)) on_new_view(new_view->report.view);
  }
}

void TimedAdversary::on_vote(View view) {
  const std::size_t votes = ++activity_[view].votes;
  if (could_make_quorum(votes) && random_.flip(config_.fast_path)) lead(view, ViewChange::fast);
  if (votes > 1) return;
  for (const ReplicaId voter : random_.subset(byzantine_, config_.speaks)) {
    if (const auto vote = adversary_.vote(voter, view)) tell_leader(*vote);
  }
  // Some protocols find no fault with a block for a view that has not come yet.
  if (random_.flip(config_.leaning.cheating)) lead(view + 1 + random_.below(3), ViewChange::fast);
}

void TimedAdversary::on_new_view(View view) {
  const std::size_t new_views = ++activity_[view].new_views;
  if (could_make_quorum(new_views)) {
    lead(view, ViewChange::slow);
    lead(view, ViewChange::fast);
  }
  if (new_views > 1) return;
  for (const ReplicaId sender : random_.subset(byzantine_, config_.speaks)) {
    tell_leader(adversary_.new_view(sender, view));
  }
  for (const ReplicaId sender : random_.subset(byzantine_, config_.speaks)) {
    const View excess = random_.flip(config_.leaning.cheating) ? random_.below(4) : 0;
    tell_some(packet_of(Wish{sender, view + excess}));
  }
}

// A replica that sets its timer again on any of these never times out. Their arrival is what leads
// to the next lot.
void TimedAdversary::send_junk() {
  next_junk_ = world_.now() + config_.junk_interval;
  const View view = std::max<View>(world_.frontier(), 1);
  const ReplicaId sender = random_.pick(byzantine_);
  const Block old = adversary_.recent_block(view);
  std::vector<Message> junk{NewView{{view + random_.below(3), sender}}, Vote{sender, old}};
  if (!old.is_genesis()) junk.emplace_back(Proposal{old});
  const Block invalid = untimed_.seal({view, sender, old});
  const bool is_made = untimed_.signatures().find(invalid) != nullptr;
  if (!invalid.valid() && (is_made || forge(invalid))) junk.emplace_back(Proposal{invalid});
  for (const Message& message : junk)
    world_.post(config_.junk_interval, world_.live(), packet_of(message));
}

bool TimedAdversary::forge(const Block& block) {
  std::size_t& forged = activity_[block.view()].forged;
  if (forged == config_.equivocations || !untimed_.attempt(Forge{block})) return false;
  ++forged;
  return true;
}

void TimedAdversary::lead(View view, ViewChange path) {
  if (!byzantine_.contains(world_.setup().config.leader_of(view))) return;
  while (activity_[view].forged < config_.equivocations && random_.flip(config_.haste)) {
    const auto block = adversary_.block(view, path);
    if (!block || !forge(*block)) return;
    tell_some(packet_of(Proposal{*block}));
  }
}

void TimedAdversary::tell_leader(const Message& message) {
  const ReplicaId leader = world_.setup().config.leader_of(view_of(message));
  world_.post(draw_time(random_, config_.lateness), {leader}, packet_of(message));
}

void TimedAdversary::tell_some(const Packet& packet) {
  std::map<Time, ReplicaSet> audiences;
  for (const ReplicaId listener : random_.subset(world_.live(), config_.reaches)) {
    audiences[draw_time(random_, config_.lateness)].insert(listener);
  }
  for (const auto& [delay, listeners] : audiences) world_.post(delay, listeners, packet);
}

bool TimedAdversary::could_make_quorum(std::size_t senders) const {
  return senders + byzantine_.size() >= untimed_.model().protocol->quorum(world_.setup().config);
}

}  // namespace beegees::timed
