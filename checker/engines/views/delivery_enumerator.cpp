#include "checker/engines/views/delivery_enumerator.hpp"

#include <algorithm>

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
  schedule_keys_ = {schedule_key(scope, turn(), false), schedule_key(scope, turn(), true)};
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
    const auto alike = symmetry::last_alike(position, [&](std::size_t left, std::size_t right) {
      return are_interchangeable(left, right);
    });
    choice.follows = alike ? &choices_[*alike] : nullptr;
    pick(position, 0);
  }
}

bool DeliveryEnumerator::are_interchangeable(std::size_t left, std::size_t right) const {
  if (context_.merges_reactions && !turn().guaranteed &&
      std::ranges::equal(choices_[left].reactions, choices_[right].reactions,
                         &Reaction::looks_like)) {
    return true;
  }
  const ReplicaId leader = turn().leader;
  const bool involves_leader = replicas_[left].id == leader || replicas_[right].id == leader;
  return context_.classes.are_alike(left, right) && roles_[left] == roles_[right] &&
         (context_.scope.traits.promises.leader_is_stateless || !involves_leader) &&
         std::ranges::equal(choices_[left].reactions, choices_[right].reactions, {},
                            &Reaction::received, &Reaction::received);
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
                       schedule_keys_[succeeded() ? 1 : 0]});
}

Snapshot DeliveryEnumerator::successor() const {
  Snapshot next{turn(), succeeded(), {}, replicas_, blocks_, tree_, outcome().monitor, unseen()};
  next.nodes.reserve(context_.scope.bounds.replicas);
  for (ReplicaId id = 0; id < context_.scope.bounds.replicas; ++id) {
    next.nodes.push_back(candidates_->node(id));
  }
  for (const ReplicaChoice& choice : choices_) {
    Node& node = next.nodes[choice.reaction().replica.id];
    for (const std::uint8_t position : choice.reaction().received) {
      node.handle(context_.scope.protocol, candidates_->start().config, Proposal{held(position)});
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
  for (const ReplicaChoice& choice : choices_) {
    for (const std::uint8_t position : choice.reaction().received) {
      step.deliveries.push_back({choice.reaction().replica.id, Proposal{held(position)}});
    }
  }
  return step;
}

}  // namespace beegees
