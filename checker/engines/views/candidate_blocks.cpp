#include "checker/engines/views/candidate_blocks.hpp"

#include <algorithm>

#include "checker/engines/views/reductions/unseen_blocks.hpp"

namespace beegees {
namespace {

/// Moves a reaction to the first block of a proposal set, at index `first`, to the block at `held`.
Reaction shifted(Reaction reaction, BlockIndex first, std::uint8_t held) {
  AbstractReplica& replica = reaction.replica;
  const auto index = static_cast<BlockIndex>(first + held);
  for (BlockIndex* block : {&replica.reported, &replica.lock, &replica.committed}) {
    if (*block == first) *block = index;
  }
  for (BlockMask* blocks : {&replica.earlier_votes, &replica.voted}) {
    if (holds(*blocks, first)) *blocks = (*blocks & ~only(first)) | only(index);
  }
  reaction.received = {held};
  return reaction;
}

}  // namespace

CandidateBlocks::CandidateBlocks(const ViewStart& start, const ViewMail& mail, MonitorCache& cache)
    : start_(start), context_(start.context), cache_(cache), candidates_(forge_blocks(start)) {
  context_.snapshot.tree.require_room();
  if (context_.merges_blocks && last_view::sees_only_reactions(context_.scope)) {
    precompute_reactions();
    if (!single_reactions_.empty() && keep_one_of_each_label()) return;
  }
  add_twins();
  precompute_reactions();
  if (start.searches_replicas()) searched_ = std::make_unique<SearchedReactions>(*this, mail);
  if (!context_.scope.reads.has(Read::forged_proposals)) return;
  for (const CandidateBlock& candidate : candidates_) {
    forging_labels_.push_back(cache_.label_of({proposal_of(candidate.block)}));
  }
}

CandidateBlocks::CandidateBlocks(const ViewStart& start, const ViewMail& mail, MonitorCache& cache,
                                 LeaderOutcome leader_outcome)
    : start_(start),
      context_(start.context),
      cache_(cache),
      leader_outcome_(std::move(leader_outcome)),
      candidates_(std::move(leader_outcome_->proposals)),
      used_by_mail_(unseen_blocks::used_by(context_.snapshot, leader_outcome_->mail)),
      // Without its mail, such a leader does not propose. That outcome is the first.
      leader_leaves_no_trace_(context_.scope.traits.promises.leader_is_stateless &&
                              !start.turn.guaranteed &&
                              std::ranges::none_of(start.observations, is_proposal) &&
                              first_label_ == cache_.label_of(start.observations)) {
  if (start.searches_replicas()) searched_ = std::make_unique<SearchedReactions>(*this, mail);
}

BlockMask CandidateBlocks::left_unused(const ProposalSet& proposals) const {
  BlockMask unused = context_.snapshot.unseen & ~used_by_mail_;
  for (const std::uint32_t index : proposals) unused &= ~candidates_[index].uses;
  return unused;
}

bool CandidateBlocks::leaves_no_trace(std::uint32_t index) const {
  return leader_outcome_ ? leader_leaves_no_trace_
                         : label_of_forging(index) == MonitorCache::nothing;
}

const Actor& CandidateBlocks::actor(ReplicaId replica) const {
  return leader_outcome_ && replica == start_.turn.leader ? leader_outcome_->actor
                                                          : start_.actors[replica];
}

void CandidateBlocks::add_twins() {
  copies_ = static_cast<std::uint32_t>(context_.scope.bounds.equivocations);
  originals_.clear();
  std::vector<CandidateBlock> grouped;
  grouped.reserve(candidates_.size() * copies_);
  for (const CandidateBlock& original : candidates_) {
    originals_.push_back(static_cast<std::uint32_t>(grouped.size()));
    grouped.push_back(original);
    for (RequestId label = 1; label < copies_; ++label) {
      BlockContent content = original.block.content();
      content.batch = {label};
      grouped.push_back({context_.scope.protocol.seal(start_.config, std::move(content)),
                         original.summary, original.uses});
    }
  }
  candidates_ = std::move(grouped);
}

void CandidateBlocks::precompute_reactions() {
  single_reactions_.clear();
  if (!context_.scope.assumptions.hold(Assumption::one_proposal_per_view) ||
      start_.searches_replicas())
    return;
  const AbstractReplicas& replicas = context_.snapshot.replicas;
  std::vector<Block> blocks = context_.snapshot.blocks;
  blocks.emplace_back();
  single_reactions_.reserve(candidates_.size() * replicas.size());
  for (const CandidateBlock& candidate : candidates_) {
    context_.stop.heed();
    blocks.back() = candidate.block;
    for (const AbstractReplica& replica : replicas) {
      Actor after = actor(replica.id);
      Observations observations;
      Reaction reaction{replica};
      const bool has_effect = receive(after, observations, reaction, 0, blocks);
      // A replica that is changed by a block but does not vote is still open to the next.
      if (has_effect && reaction.refuses) return single_reactions_.clear();
      single_reactions_.push_back(has_effect ? std::optional(std::move(reaction)) : std::nullopt);
    }
  }
}

bool CandidateBlocks::keep_one_of_each_label() {
  const std::size_t replicas = context_.snapshot.replicas.size();
  const auto is_about_this_view = [&](const Observation& observation) {
    return observation.payload || observation.block.view() == start_.turn.view ||
           observation.cause.view() == start_.turn.view;
  };
  using Labels = SmallVector<MonitorCache::Label, 7>;
  SmallVector<Labels, 8> known{Labels(replicas, MonitorCache::nothing)};
  bool twins_differ = false;
  for (std::uint32_t index = 0; index < candidates_.size(); ++index) {
    Labels labels;
    for (std::size_t position = 0; position < replicas; ++position) {
      const auto& reaction = single_reactions_[index * replicas + position];
      labels.push_back(reaction ? reaction->label : MonitorCache::nothing);
      twins_differ |=
          std::ranges::any_of(cache_.observations_of(labels.back()), is_about_this_view);
    }
    if (std::ranges::find(known, labels) != known.end()) continue;
    known.push_back(labels);
    originals_.push_back(index);
  }
  if (!twins_differ) return true;
  std::vector<CandidateBlock> kept;
  kept.reserve(originals_.size());
  for (const std::uint32_t index : originals_) kept.push_back(std::move(candidates_[index]));
  candidates_ = std::move(kept);
  return false;
}

std::vector<ProposalSet> CandidateBlocks::proposal_sets() const {
  std::vector<ProposalSet> proposal_sets;
  ProposalSet proposals;
  if (leader_outcome_) {
    for (std::uint32_t index = 0; index < candidates_.size(); ++index) proposals.push_back(index);
    return {proposals};
  }
  for (std::size_t size = 0; size <= context_.scope.bounds.equivocations; ++size) {
    extend(proposals, size, 0, proposal_sets);
  }
  return proposal_sets;
}

void CandidateBlocks::extend(ProposalSet& proposals, std::size_t size, std::size_t from,
                             std::vector<ProposalSet>& proposal_sets) const {
  constexpr std::size_t max_sets = 20'000'000;
  if (proposal_sets.size() == max_sets)
    throw UnsupportedState("a Byzantine leader has too many choices");
  if (proposals.size() == size) return proposal_sets.push_back(proposals);
  for (std::size_t i = from; i < originals_.size(); ++i) {
    const bool is_repeat = !proposals.empty() && i == from;
    if (is_repeat && copies_ == 1) continue;
    proposals.push_back(is_repeat ? proposals.back() + 1 : originals_[i]);
    extend(proposals, size, i, proposal_sets);
    proposals.pop_back();
  }
}

void CandidateBlocks::list_reactions(std::size_t position, const ProposalSet& proposals,
                                     std::span<const Block> blocks,
                                     std::vector<Reaction>& reactions) const {
  if (searched_) return searched_->list(position, proposals, blocks, reactions);
  const AbstractReplicas& replicas = context_.snapshot.replicas;
  const ReplicaId replica = replicas[position].id;
  const Reaction idle = unmoved(position, blocks);
  const bool is_owed = start_.turn.guaranteed && start_.turn.faults->is_honest(replica);
  if (!is_owed || proposals.empty()) reactions.push_back(idle);
  if (single_reactions_.empty()) return list_sequences(actor(replica), {}, idle, blocks, reactions);

  const auto first = static_cast<BlockIndex>(context_.snapshot.blocks.size());
  for (std::size_t held = 0; held < proposals.size(); ++held) {
    const auto& reaction = single_reactions_[proposals[held] * replicas.size() + position];
    if (!reaction) continue;
    if (context_.is_last_view && reaction->looks_like(idle)) continue;
    if (context_.merges_reactions &&
        std::ranges::any_of(reactions,
                            std::bind_front(&Reaction::looks_like, std::cref(*reaction))))
      continue;
    reactions.push_back(shifted(*reaction, first, static_cast<std::uint8_t>(held)));
  }
}

Reaction CandidateBlocks::unmoved(std::size_t position, std::span<const Block> blocks) const {
  Reaction reaction{context_.snapshot.replicas[position]};
  const ReplicaId replica = reaction.replica.id;
  reaction.replica.standing = Standing::in_step;
  block_summaries::update_after_timeouts(reaction.replica, context_.scope, actor(replica));
  if (leader_outcome_ && replica == start_.turn.leader) {
    block_summaries::update_from(reaction.replica, context_.scope, leader_outcome_->actor, blocks);
    note_votes(reaction.replica, leader_outcome_->observations, blocks);
  }
  end_view(reaction, actor(replica), false);
  return reaction;
}

void CandidateBlocks::end_view(Reaction& reaction, const Actor& actor, bool has_passed) const {
  if (!context_.scope.sees_timeouts()) return;
  const ReplicaId replica = reaction.replica.id;
  reaction.replica.has_timed_out = !has_passed && start_.turn.faults->is_honest(replica);
  reaction.timeouts = MonitorCache::nothing;
  if (!reaction.replica.has_timed_out) return;
  Actor after = actor;
  reaction.timeouts =
      cache_.label_of(give_up(context_.scope, start_.config, start_.turn.view, replica, after));
}

bool CandidateBlocks::receive(Actor& actor, Observations& observations, Reaction& reaction,
                              std::uint8_t held, std::span<const Block> blocks) const {
  const Protocol& protocol = context_.scope.protocol;
  const Event event = Proposal{blocks[context_.snapshot.blocks.size() + held]};
  const ReplicaState before = actor.state();
  const std::size_t done = observations.size();
  take_step(context_.scope, start_.config, reaction.replica.id, actor, event, observations);
  const bool voted = note_votes(reaction.replica, observations, blocks);
  if (reaction.received.empty()) reaction.refuses = !voted;
  reaction.received.push_back(held);
  end_view(reaction, actor, voted || start_.turn.guaranteed);
  if (observations.size() == done && protocol.equal(before, actor.state())) return false;

  if (!context_.is_last_view)
    block_summaries::update_from(reaction.replica, context_.scope, actor, blocks);
  reaction.label = cache_.label_of(observations);
  return true;
}

void CandidateBlocks::list_sequences(const Actor& actor, const Observations& observations,
                                     const Reaction& so_far, std::span<const Block> blocks,
                                     std::vector<Reaction>& reactions) const {
  const auto set_size = static_cast<std::uint8_t>(blocks.size() - context_.snapshot.blocks.size());
  for (std::uint8_t held = 0; held < set_size; ++held) {
    if (std::ranges::find(so_far.received, held) != so_far.received.end()) continue;
    Actor after = actor;
    Observations more = observations;
    Reaction reaction = so_far;
    // The first proposal of a guaranteed view counts even if it is ignored: that is a refusal.
    const bool is_owed = start_.turn.guaranteed && so_far.received.empty();
    if (!receive(after, more, reaction, held, blocks) && !is_owed) continue;
    reactions.push_back(reaction);
    list_sequences(after, more, reaction, blocks, reactions);
  }
}

}  // namespace beegees
