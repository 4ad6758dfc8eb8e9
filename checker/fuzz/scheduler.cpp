#include "checker/fuzz/scheduler.hpp"

#include <algorithm>
#include <numeric>

#include "checker/adversary/catch_up.hpp"

namespace beegees::fuzzing {

Scheduler::Scheduler(const Model& model, const Bounds& bounds, const RunPlan& plan,
                     std::vector<Action>* transcript)
    : bounds_(bounds),
      plan_(plan),
      observer_(model.protocol->traits(), plan.setup.config.replicas, transcript),
      world_(model, plan.setup, &observer_) {
  for (const ReplicaId id : setup().running()) world_.attempt(Input{id, Start{}});
}

bool Scheduler::play_view() {
  if (view_ == last_view()) return false;
  const ViewPlan& plan = plan_.views[view_++];
  random_ = Random(plan.seed);
  swarm_ = plan.swarm;
  adversary_.leaning = static_cast<const Leaning&>(swarm_);
  leader_ = setup().config.leader_of(view_);
  guaranteed_ = setup().honest_after_gst(view_);
  persistent_ = random_.flip(swarm_.noise) || random_.flip(swarm_.haste);
  unstable_ = world().restarts() < bounds_.restarts && random_.flip(Chance::sometimes);

  setup().after_gst(view_) ? cut_off(std::nullopt) : cut_off(plan.swarm.cut_off);
  crash_some();
  if (setup().byzantine.contains(leader_)) {
    forge_blocks();
  } else if (view_ > 1) {
    deliver_votes();
    crash_some();
    deliver_new_views();
  }
  crash_some();
  deliver_proposals();
  if (view_ == last_view()) cut_off(std::nullopt);
  end_view();
  return true;
}

void Scheduler::deliver_votes() {
  deliver_votes_once();
  if (held_back_.empty() || !signatures().blocks_of(view_).empty()) return;
  deliver_held_back();
  deliver_votes_once();
}

void Scheduler::deliver_votes_once() {
  const bool owed = guaranteed_ && setup().honest_after_gst(view_ - 1);
  if (!owed && !random_.flip(swarm_.fast_path)) return;
  for (const ReplicaId voter : order_by(everyone_, Preference::none)) {
    if (leader_is_done()) return;
    if (setup().byzantine.contains(voter)) {
      if (random_.flip(swarm_.silence)) continue;
      if (auto vote = adversary_.hostile_vote(voter, view_))
        send_to_leader(voter, Input{leader_, *std::move(vote)});
      continue;
    }
    const auto blocks = signatures().blocks_of(view_ - 1);
    const auto voted = std::ranges::find_if(
        blocks, [&](const Signatures::SignedBlock& known) { return known.voters.contains(voter); });
    if (voted == blocks.end() || early_vote_ == Vote{voter, voted->block}) continue;
    send_to_leader(voter, Input{leader_, Vote{voter, voted->block}});
  }
}

void Scheduler::deliver_new_views() {
  if (leader_is_done()) return;
  const Timer patience{Timer::Kind::leader, view_};
  const bool is_bare = random_.flip(swarm_.bare_quorum);
  std::size_t heard = 0;
  for (const ReplicaId sender : order_by(everyone_, swarm_.speakers)) {
    if (is_bare && heard >= quorum_ && world().actor(leader_).is_armed(patience)) {
      act(Input{leader_, patience});
    }
    if (leader_is_done()) return;
    if (setup().byzantine.contains(sender)) {
      if (random_.flip(swarm_.silence)) continue;
      if (send_to_leader(sender, Input{leader_, adversary_.hostile_new_view(sender, view_)}))
        ++heard;
      continue;
    }
    time_out(sender, view_ - 1);
    const NewView* own = nullptr;
    for (const NewView& new_view : signatures().new_views_for(view_)) {
      if (new_view.report.sender == sender && (own == nullptr || random_.flip(Chance::half)))
        own = &new_view;
    }
    if (own != nullptr && send_to_leader(sender, Input{leader_, *own})) ++heard;
  }
  if (world().actor(leader_).is_armed(patience)) act(Input{leader_, patience});
}

/// Returns whether the leader got the message.
bool Scheduler::send_to_leader(ReplicaId sender, const Action& delivery) {
  const Event& message = std::get<Input>(delivery).event;
  if (observer_.is_broadcast(message)) {
    for (const ReplicaId bystander : world().live() - ReplicaSet{leader_}) {
      if (random_.flip(swarm_.fast_path)) act(Input{bystander, message});
    }
  }
  const bool owed = guaranteed_ && setup().is_honest(sender);
  if (!owed && random_.flip(swarm_.loss)) return false;
  act(delivery);
  if (unstable_ && random_.flip(Chance::sometimes)) restart_maybe(leader_);
  while (random_.flip(swarm_.repeated_mail)) {
    if (!setup().byzantine.contains(sender) || random_.flip(Chance::half)) {
      act(delivery);
    } else if (std::holds_alternative<NewView>(message)) {
      act(Input{leader_, adversary_.hostile_new_view(sender, view_)});
    } else if (const auto vote = adversary_.hostile_vote(sender, view_)) {
      act(Input{leader_, *vote});
    }
  }
  return true;
}

/// For the k-th block of this view, the k-th of the last view that has any, or now and then the
/// last vote of some replica.
Block Scheduler::next_branch() {
  if (random_.flip(Chance::sometimes)) return observer_.last_vote(random_.pick(world().live()));
  View view = view_ - 1;
  while (signatures().blocks_of(view).empty()) --view;
  const auto tips = signatures().blocks_of(view);
  return tips[signatures().blocks_of(view_).size() % tips.size()].block;
}

std::optional<Block> Scheduler::forge_block(Adversary::ViewChange path, const Block* parent) {
  if (const Departure field = adversary_.departure(); field != Departure::none) {
    if (auto block = adversary_.block(view_, path, field)) return block;
  }
  if (parent != nullptr) return adversary_.child_of(*parent, view_, path);
  return adversary_.block(view_, path, Departure::none);
}

void Scheduler::forge_blocks() {
  using enum Adversary::ViewChange;
  if (random_.flip(swarm_.silence)) return;
  while (may_forge(view_)) {
    const std::optional<Block> tip =
        random_.flip(swarm_.branching) ? std::optional(next_branch()) : std::nullopt;
    const Block* parent = tip ? &*tip : nullptr;
    std::optional<Block> block;
    if (view_ == 1 || random_.flip(swarm_.fast_path)) block = forge_block(fast, parent);
    if (!block) {
      for (const ReplicaId replica : world().live()) time_out(replica, view_ - 1);
      block = forge_block(slow, parent);
    }
    if (!block) block = forge_block(fast, parent);
    if (!block && parent != nullptr) block = forge_block(slow, nullptr);
    if (!block || !may_forge(view_) || signatures().find(*block) != nullptr) return;
    act(Forge{*std::move(block)});
    if (!random_.flip(swarm_.equivocation)) return;
  }
}

void Scheduler::deliver_proposals() {
  SmallVector<Block> blocks;
  for (const auto& known : signatures().blocks_of(view_)) blocks.push_back(known.block);
  if (blocks.empty()) return;
  random_.shuffle(blocks);
  Order listeners = order_by(world().live(), swarm_.listeners);
  for (const Block& block : blocks) {
    const std::size_t size = audience_size(listeners);
    for (std::size_t i = 0; i < listeners.size(); ++i) {
      const ReplicaId replica = listeners[i];
      if (i >= size && !(guaranteed_ && setup().is_honest(replica))) continue;
      if (random_.flip(swarm_.haste)) time_out(replica, view_ + random_.below(3));
      if (holds_back(replica, block)) continue;
      restart_maybe(replica);
      deliver_vote_early(replica, block);
      act(Input{replica, Proposal{block}});
    }
    // The next block goes first to those who have seen none, and then asks for second votes.
    if (random_.flip(Chance::mostly))
      std::ranges::rotate(listeners, listeners.begin() + static_cast<std::ptrdiff_t>(size));
  }
}

// With no synchronizer in the way, the others may get through later views before the block comes.
bool Scheduler::holds_back(ReplicaId replica, const Block& block) {
  if (!guaranteed_ || world().synchrony().keeps_order() || !setup().is_honest(replica))
    return false;
  const bool lags = held_back_.empty()
                        ? random_.flip(swarm_.haste) && random_.flip(Chance::half)
                        : held_back_.front().replica == replica && random_.flip(Chance::half);
  if (lags) held_back_.push_back({replica, Proposal{block}});
  return lags;
}

void Scheduler::deliver_held_back() {
  if (held_back_.empty()) return;
  std::vector<Input> proposals = std::exchange(held_back_, {});
  random_.shuffle(proposals);
  for (const Input& proposal : proposals) act(proposal);
}

// Only after GST is a leader that drops such a vote to blame, for it does not get the vote again.
void Scheduler::deliver_vote_early(ReplicaId replica, const Block& block) {
  if (!guaranteed_ || view_ == last_view() || setup().config.leader_of(view_ + 1) != replica)
    return;
  const ReplicaSet voters = signatures().find(block)->voters & setup().honest();
  if (voters.empty() || !random_.flip(swarm_.haste)) return;
  const Vote vote{random_.pick(voters), block};
  if (world_.attempt(Input{replica, vote})) early_vote_ = vote;
}

std::size_t Scheduler::audience_size(const Order& listeners) {
  const auto& weights = swarm_.audience_weights;
  std::size_t draw = random_.below(std::accumulate(weights.begin(), weights.end(), std::size_t{0}));
  std::size_t kind = 0;
  while (draw >= weights[kind]) draw -= weights[kind++];

  const std::size_t enough = quorum_ - std::min(quorum_ - 1, setup().byzantine.size());
  const auto is_near = [&](ReplicaId replica) { return swarm_.same_side(replica, leader_); };
  switch (static_cast<Audience>(kind)) {
    case Audience::nobody:
      return 0;
    case Audience::one:
      return 1;
    case Audience::minority:
      return std::min<std::size_t>(1 + random_.below(enough - 1), listeners.size());
    case Audience::bare_quorum:
      return std::min(enough, listeners.size());
    case Audience::one_side:
      return static_cast<std::size_t>(std::ranges::count_if(listeners, is_near));
    case Audience::everyone:
      break;
  }
  return listeners.size();
}

// Replicas otherwise time out only when their New-view is wanted, but deadlines are judged when a
// view ends.
void Scheduler::end_view() {
  if (!held_back_.empty() && guaranteed_ && view_ < last_view()) return;
  deliver_held_back();
  const bool is_judged = guaranteed_ || view_ == last_view();
  for (const ReplicaId replica : world().live()) {
    restart_maybe(replica);
    const bool is_behind = world().synchrony().passed(replica) < view_;
    if ((is_judged && is_behind) || random_.flip(swarm_.impatience)) time_out(replica, view_);
  }
}

void Scheduler::crash_some() {
  if (setup().crashed.empty()) return;
  for (const ReplicaId replica : setup().crashed& world().live()) {
    if (random_.flip(swarm_.crash)) act(Crash{replica});
  }
}

void Scheduler::restart_maybe(ReplicaId replica) {
  if (unstable_ && world().restarts() < bounds_.restarts && random_.flip(Chance::sometimes))
    act(Input{replica, Start{}});
}

/// Makes the replica give up the views through `view`, as far as GST allows.
void Scheduler::time_out(ReplicaId replica, View view) {
  deliver_held_back();
  if (world().actor(replica).view_timer() > view) return;
  give_up_through(std::min(view, last_view()), world(), replica,
                  [&](const Action& input) { act(input); });
}

void Scheduler::act(const Action& action) {
  if ((cut_off_ && actor_of(action) == cut_off_) || !world_.attempt(action)) return;
  while (random_.flip(swarm_.noise)) make_noise();
}

Scheduler::Order Scheduler::order_by(const ReplicaSet& replicas, Preference preference) {
  // A key holds the priority, then a random tie-break, then the id.
  SmallVector<std::uint64_t, 8> keys;
  for (const ReplicaId replica : replicas) {
    std::uint64_t priority = 0;
    if (preference == Preference::leaders_side) {
      priority = swarm_.same_side(replica, leader_) ? 0 : 1;
    } else if (preference != Preference::none) {
      const bool is_byzantine = setup().byzantine.contains(replica);
      const View reported =
          is_byzantine ? random_.below(view_ + 1) : observer_.view_to_report(replica);
      priority = preference == Preference::stalest ? reported : last_view() + 1 - reported;
    }
    keys.push_back(priority << 40 | random_.next() >> 32 << 8 | replica);
  }
  std::ranges::sort(keys);
  static_assert(max_replicas <= 256);
  Order order;
  for (const std::uint64_t key : keys) order.push_back(key & 0xff);
  return order;
}

bool Scheduler::leader_is_done() const {
  const auto is_its_own = [&](const auto& known) { return known.block.proposer() == leader_; };
  return !persistent_ && std::ranges::any_of(signatures().blocks_of(view_), is_its_own);
}

bool Scheduler::may_forge(View view) const {
  const auto is_forged = [&](const Signatures::SignedBlock& known) {
    return setup().byzantine.contains(known.block.proposer());
  };
  return std::cmp_less(std::ranges::count_if(signatures().blocks_of(view), is_forged),
                       bounds_.equivocations);
}

}  // namespace beegees::fuzzing
