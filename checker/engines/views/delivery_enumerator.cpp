#include "checker/engines/views/delivery_enumerator.hpp"

#include <algorithm>

#include "checker/engines/views/open_views/overtaking.hpp"
#include "checker/engines/views/reductions/unseen_blocks.hpp"

namespace beegees {

DeliveryEnumerator::DeliveryEnumerator(const ExpansionContext& context)
    : context_(context),
      first_new_(context.snapshot.blocks.size()),
      blocks_(context.snapshot.blocks),
      tree_(context.snapshot.tree),
      choices_(context.snapshot.replicas.size()),
      replicas_(context.snapshot.replicas) {}

void DeliveryEnumerator::use(const CandidateBlocks& candidates) {
  const bool is_same_turn = candidates_ != nullptr && &candidates_->start() == &candidates.start();
  candidates_ = &candidates;
  if (is_same_turn) return;
  const Scope& scope = context_.scope;
  schedule_keys_.clear();
  for (std::size_t left = candidates.start().restarts() + 1; left-- > 0;) {
    schedule_keys_.push_back(
        {schedule_key(scope, turn(), false, left), schedule_key(scope, turn(), true, left)});
  }
  room_for_unseen_ = unseen_blocks::room_after(context_, turn());
  roles_.clear();
  for (const AbstractReplica& replica : replicas_)
    roles_.push_back(symmetry::role_in(scope, turn(), replica.id));
}

void DeliveryEnumerator::reset(const CandidateBlocks& candidates, const ProposalSet& proposals) {
  context_.heed_stop();
  use(candidates);
  MonitorCache& cache = candidates.cache();
  start_ = &cache.after(cache.start(), candidates.first_label());
  blocks_.resize(first_new_);
  tree_.truncate(first_new_);
  traceless_ = candidates.left_unused(proposals);
  for (const std::uint32_t index : proposals) {
    const CandidateBlock& candidate = candidates.candidate(index);
    tree_.add(candidate.summary);
    blocks_.push_back(candidate.block);
    if (unseen_blocks::applies(context_.scope) && candidates.leaves_no_trace(index))
      traceless_ |= only(newest(tree_.all()));
    start_ = &cache.after(*start_, candidates.label_of_forging(index));
  }

  for (std::size_t position = 0; position < choices_.size(); ++position) {
    ReplicaChoice& choice = choices_[position];
    choice.reactions.clear();
    candidates.list_reactions(position, proposals, blocks_, choice.reactions);
    if (choice.reactions.empty())
      throw UnsupportedState("a replica cannot take a block that it is owed");
    const auto alike = symmetry::last_alike(position, [&](std::size_t left, std::size_t right) {
      return are_interchangeable(left, right);
    });
    choice.follows = alike ? &choices_[*alike] : nullptr;
    pick(position, 0);
  }
}

bool DeliveryEnumerator::are_interchangeable(std::size_t left, std::size_t right) const {
  if (context_.merges_reactions && !turn().guaranteed &&
      !candidates_->start().searches_replicas() &&
      std::ranges::equal(choices_[left].reactions, choices_[right].reactions,
                         &Reaction::looks_like)) {
    return true;
  }
  const auto are_alike = [&](const Reaction& one, const Reaction& other) {
    if (!candidates_->start().searches_replicas()) return one.received == other.received;
    const auto outline = [&](const Reaction& reaction) {
      const AbstractReplica& replica = reaction.replica;
      return std::tuple(reaction.received, reaction.refuses, reaction.restarts, replica.standing,
                        replica.reported, replica.lock, replica.committed, replica.earlier_votes,
                        replica.voted >> first_new_, reaction.label == MonitorCache::nothing);
    };
    // In the last view no sketch is brought up to date, so it says nothing about the facts.
    return !context_.is_last_view && outline(one) == outline(other);
  };
  const ReplicaId leader = turn().leader;
  const bool involves_leader = replicas_[left].id == leader || replicas_[right].id == leader;
  return context_.classes.are_alike(left, right) && roles_[left] == roles_[right] &&
         (context_.scope.traits.promises.leader_is_stateless || !involves_leader) &&
         std::ranges::equal(choices_[left].reactions, choices_[right].reactions, are_alike);
}

void DeliveryEnumerator::pick(std::size_t position, std::size_t reaction) {
  cone_.reset();
  choices_[position].pick = reaction;
  replicas_[position] = choices_[position].reaction().replica;
}

bool DeliveryEnumerator::advance() {
  for (std::size_t position = choices_.size(); position-- > 0;) {
    const ReplicaChoice& choice = choices_[position];
    if (choice.pick + 1 == choice.reactions.size()) continue;
    pick(position, choice.pick + 1);
    while (++position < choices_.size()) {
      const ReplicaChoice* earlier = choices_[position].follows;
      pick(position, earlier != nullptr ? earlier->pick : 0);
    }
    return true;
  }
  return false;
}

std::size_t DeliveryEnumerator::restarts() const {
  std::size_t count = candidates_->leader_outcome() ? candidates_->leader_outcome()->restarts : 0;
  for (const ReplicaChoice& choice : choices_) count += choice.reaction().restarts;
  return count;
}

Certificate DeliveryEnumerator::qc_on_newest_block() const {
  Certificate qc{blocks_.back(), turn().faults->byzantine};
  for (const AbstractReplica& replica : replicas_) {
    if (holds(replica.voted, newest(tree_.all()))) qc.voters.insert(replica.id);
  }
  return qc;
}

bool DeliveryEnumerator::is_possible() const {
  if (!candidates_->start().searches_replicas()) return true;
  if (restarts() > candidates_->start().restarts()) return false;
  if (std::ranges::none_of(replicas_, is_overtaken, &AbstractReplica::standing)) return true;
  return qc_on_newest_block().voters.size() >= context_.scope.quorum &&
         std::ranges::count(replicas_, Standing::overtaken_as_leader, &AbstractReplica::standing) <=
             1;
}

BlockMask DeliveryEnumerator::unseen() const {
  BlockMask blocks = traceless_;
  for (const ReplicaChoice& choice : choices_) {
    for (const std::uint8_t position : choice.reaction().received)
      blocks &= ~only(static_cast<BlockIndex>(first_new_ + position));
  }
  return blocks;
}

const ConeOfInfluence& DeliveryEnumerator::cone() {
  if (!cone_) cone_.emplace(context_.scope, tree_, as_span(replicas_), turn());
  return *cone_;
}

bool DeliveryEnumerator::is_needless() {
  const BlockMask blocks = unseen();
  if (blocks == 0) return false;
  return std::cmp_greater(std::popcount(blocks), room_for_unseen_) ||
         !unseen_blocks::can_all_matter({context_.scope, turn(), tree_, cone(), as_span(replicas_)},
                                        blocks);
}

Stall DeliveryEnumerator::stall() const {
  if (!turn().guaranteed) return Stall::none;
  if (blocks_.size() == first_new_) return Stall::no_proposal;
  const bool is_refused = std::ranges::any_of(choices_, [&](const ReplicaChoice& choice) {
    return choice.reaction().refuses && turn().faults->is_honest(choice.reaction().replica.id);
  });
  return is_refused ? Stall::refused : Stall::none;
}

MonitorCache::TrieNode& DeliveryEnumerator::outcome() const {
  MonitorCache& cache = candidates_->cache();
  MonitorCache::TrieNode* node = start_;
  for (const ReplicaChoice& choice : choices_) node = &cache.after(*node, choice.reaction().label);
  for (const ReplicaChoice& choice : choices_)
    node = &cache.after(*node, choice.reaction().timeouts);
  return cache.at_end_of_view(*node, stall());
}

Digest DeliveryEnumerator::key(MonitorCache::TrieNode& end) {
  if (!end.memory) end.memory.emplace(context_.scope, end.monitor, context_.snapshot);
  return block_summaries::key_of(
      context_.scope, {blocks_, tree_, cone(), as_span(replicas_), as_span(roles_), *end.memory,
                       schedule_keys_[restarts()][succeeded() ? 1 : 0]});
}

Snapshot DeliveryEnumerator::successor() const {
  Snapshot next{turn(), succeeded(), {}, replicas_, blocks_, tree_, outcome().monitor, unseen()};
  if (!turn().gst) next.restarts_left = context_.snapshot.restarts_left - restarts();
  next.leaders = candidates_->start().with_past_leaders.leaders;
  next.actors.reserve(context_.scope.bounds.replicas);
  for (ReplicaId id = 0; id < context_.scope.bounds.replicas; ++id) {
    next.actors.push_back(candidates_->actor(id));
  }
  for (const ReplicaChoice& choice : choices_) {
    Actor& actor = next.actors[choice.reaction().replica.id];
    if (choice.reaction().course) {
      actor = choice.reaction().course->actor;
      continue;
    }
    for (const std::uint8_t position : choice.reaction().received) {
      actor.handle(context_.scope.protocol, candidates_->start().config, Proposal{held(position)});
    }
  }
  return next;
}

ViewStep DeliveryEnumerator::step() const {
  ViewStep step{turn()};
  if (candidates_->leader_outcome()) {
    step.leader_mail = candidates_->leader_outcome()->mail;
  } else {
    step.forged.assign(blocks_.begin() + static_cast<std::ptrdiff_t>(first_new_), blocks_.end());
  }
  step.deliveries = candidates_->interlude();
  for (const ReplicaChoice& choice : choices_) {
    const Reaction& reaction = choice.reaction();
    if (reaction.course) {
      for (const Event* event : reaction.course->events)
        step.deliveries.push_back({reaction.replica.id, *event});
      continue;
    }
    for (const std::uint8_t position : reaction.received)
      step.deliveries.push_back({reaction.replica.id, Proposal{held(position)}});
  }
  for (const AbstractReplica& replica : replicas_) {
    if (!is_overtaken(replica.standing)) continue;
    if (replica.standing == Standing::overtaken_as_leader) step.next_leader = replica.id;
    for (Event& event : overtaking_mail(replica.standing, qc_on_newest_block(), *turn().faults))
      step.deliveries.push_back({replica.id, std::move(event)});
  }
  return step;
}

}  // namespace beegees
