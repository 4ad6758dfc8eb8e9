#include "checker/views/offer.hpp"

#include <algorithm>

namespace beegees {
namespace {

/// Moves a reaction to the first block of a hand, at index `first`, to the block at `held`.
Reaction shifted(Reaction reaction, BlockIndex first, std::uint8_t held) {
  Stance& stance = reaction.stance;
  const auto index = static_cast<BlockIndex>(first + held);
  for (BlockIndex* block : {&stance.reported, &stance.lock, &stance.committed}) {
    if (*block == first) *block = index;
  }
  for (BlockMask* blocks : {&stance.earlier_votes, &stance.voted}) {
    if (holds(*blocks, first)) *blocks = (*blocks & ~only(first)) | only(index);
  }
  reaction.received = {held};
  return reaction;
}

/// Returns whether there is a vote among `deeds`.
bool note_votes(Stance& stance, const Deeds& deeds, std::span<const Block> blocks) {
  BlockMask voted = 0;
  for (const Deed& deed : deeds) {
    if (deed.kind == Deed::Kind::voted) voted |= only(index_in(blocks, deed.block));
  }
  stance.voted |= voted;
  return voted != 0;
}

}  // namespace

Offer::Offer(const Opening& opening, Watch& watch)
    : opening_(opening), scene_(opening.scene), watch_(watch), candidates_(forge_blocks(opening)) {
  scene_.snapshot.tree.require_room();
  if (scene_.merges_blocks) {
    precompute_reactions();
    keep_one_of_each_sight();
  }
  if (!scene_.merges_blocks || single_reactions_.empty()) {
    add_twins();
    precompute_reactions();
  }
}

Offer::Offer(const Opening& opening, Watch& watch, Leadership leadership)
    : opening_(opening),
      scene_(opening.scene),
      watch_(watch),
      leadership_(std::move(leadership)),
      candidates_(std::move(leadership_->proposals)) {}

const Node& Offer::node(ReplicaId replica) const {
  return leadership_ && replica == opening_.turn.leader ? leadership_->node
                                                        : opening_.nodes[replica];
}

void Offer::add_twins() {
  copies_ = static_cast<std::uint32_t>(scene_.scope.bounds.equivocations);
  originals_.clear();
  std::vector<Candidate> grouped;
  grouped.reserve(candidates_.size() * copies_);
  for (const Candidate& original : candidates_) {
    originals_.push_back(static_cast<std::uint32_t>(grouped.size()));
    grouped.push_back(original);
    for (RequestId label = 1; label < copies_; ++label) {
      BlockContent content = original.block.content();
      content.batch = {label};
      grouped.push_back(
          {scene_.scope.protocol.seal(opening_.config, std::move(content)), original.summary});
    }
  }
  candidates_ = std::move(grouped);
}

void Offer::precompute_reactions() {
  single_reactions_.clear();
  if (scene_.scope.laxity.reacts_again) return;
  const Stances& stances = scene_.snapshot.stances;
  std::vector<Block> blocks = scene_.snapshot.blocks;
  blocks.emplace_back();
  single_reactions_.reserve(candidates_.size() * stances.size());
  for (const Candidate& candidate : candidates_) {
    scene_.heed_stop();
    blocks.back() = candidate.block;
    for (const Stance& stance : stances) {
      Node after = node(stance.id);
      Deeds deeds;
      Reaction reaction{stance};
      const bool has_effect = receive(after, deeds, reaction, 0, blocks);
      // A replica that is changed by a block but does not vote is still open to the next.
      if (has_effect && reaction.refuses) return single_reactions_.clear();
      single_reactions_.push_back(has_effect ? std::optional(std::move(reaction)) : std::nullopt);
    }
  }
}

// Clears `single_reactions_` if a twin would not look the same as its original.
void Offer::keep_one_of_each_sight() {
  const std::size_t replicas = scene_.snapshot.stances.size();
  const auto is_about_this_view = [&](const Deed& deed) {
    return deed.block.view() == opening_.turn.view;
  };
  using Sights = SmallVector<Watch::Sight, 7>;
  SmallVector<Sights, 8> known{Sights(replicas, Watch::nothing)};
  for (std::uint32_t index = 0; index * replicas < single_reactions_.size(); ++index) {
    Sights sights;
    for (std::size_t position = 0; position < replicas; ++position) {
      const auto& reaction = single_reactions_[index * replicas + position];
      sights.push_back(reaction ? reaction->sight : Watch::nothing);
      if (std::ranges::any_of(watch_.deeds_of(sights.back()), is_about_this_view)) {
        return single_reactions_.clear();
      }
    }
    if (std::ranges::find(known, sights) != known.end()) continue;
    known.push_back(sights);
    originals_.push_back(index);
  }
}

std::vector<Hand> Offer::hands() const {
  std::vector<Hand> hands;
  Hand hand;
  if (leadership_) {
    for (std::uint32_t index = 0; index < candidates_.size(); ++index) hand.push_back(index);
    return {hand};
  }
  for (std::size_t size = 0; size <= scene_.scope.bounds.equivocations; ++size) {
    extend(hand, size, 0, hands);
  }
  return hands;
}

void Offer::extend(Hand& hand, std::size_t size, std::size_t from, std::vector<Hand>& hands) const {
  constexpr std::size_t max_hands = 20'000'000;
  if (hands.size() == max_hands) throw StateTooLarge("a Byzantine leader has too many choices");
  if (hand.size() == size) return hands.push_back(hand);
  for (std::size_t i = from; i < originals_.size(); ++i) {
    const bool is_repeat = !hand.empty() && i == from;
    if (is_repeat && copies_ == 1) continue;
    hand.push_back(is_repeat ? hand.back() + 1 : originals_[i]);
    extend(hand, size, i, hands);
    hand.pop_back();
  }
}

void Offer::list_reactions(std::size_t position, const Hand& hand, std::span<const Block> blocks,
                           std::vector<Reaction>& reactions) const {
  const Stances& stances = scene_.snapshot.stances;
  const ReplicaId replica = stances[position].id;
  const Reaction idle = unmoved(position, blocks);
  const bool is_owed = opening_.turn.guaranteed && opening_.turn.faults->is_honest(replica);
  if (!is_owed || hand.empty()) reactions.push_back(idle);
  if (single_reactions_.empty()) return list_sequences(node(replica), {}, idle, blocks, reactions);

  const auto first = static_cast<BlockIndex>(scene_.snapshot.blocks.size());
  for (std::size_t held = 0; held < hand.size(); ++held) {
    const auto& reaction = single_reactions_[hand[held] * stances.size() + position];
    if (!reaction || (scene_.is_last_view && reaction->sight == Watch::nothing)) continue;
    reactions.push_back(shifted(*reaction, first, static_cast<std::uint8_t>(held)));
  }
}

Reaction Offer::unmoved(std::size_t position, std::span<const Block> blocks) const {
  Reaction reaction{scene_.snapshot.stances[position]};
  const ReplicaId replica = reaction.stance.id;
  reaction.state = digest_if_needed(node(replica));
  if (leadership_ && replica == opening_.turn.leader) {
    redraw(reaction.stance, scene_.scope, leadership_->node, blocks);
    note_votes(reaction.stance, leadership_->deeds, blocks);
  }
  return reaction;
}

bool Offer::receive(Node& node, Deeds& deeds, Reaction& reaction, std::uint8_t held,
                    std::span<const Block> blocks) const {
  const Protocol& protocol = scene_.scope.protocol;
  const Event event = Proposal{blocks[scene_.snapshot.blocks.size() + held]};
  const ReplicaState before = node.state();
  const std::size_t done = deeds.size();
  note_deeds(reaction.stance.id, event, node.handle(protocol, opening_.config, event), deeds);
  const bool voted = note_votes(reaction.stance, deeds, blocks);
  if (reaction.received.empty()) reaction.refuses = !voted;
  reaction.received.push_back(held);
  if (deeds.size() == done && protocol.equal(before, node.state())) return false;

  if (!scene_.is_last_view) redraw(reaction.stance, scene_.scope, node, blocks);
  reaction.sight = watch_.sight_of(deeds);
  reaction.state = digest_if_needed(node);
  return true;
}

void Offer::list_sequences(const Node& node, const Deeds& deeds, const Reaction& so_far,
                           std::span<const Block> blocks, std::vector<Reaction>& reactions) const {
  const auto hand_size = static_cast<std::uint8_t>(blocks.size() - scene_.snapshot.blocks.size());
  for (std::uint8_t held = 0; held < hand_size; ++held) {
    if (std::ranges::find(so_far.received, held) != so_far.received.end()) continue;
    Node after = node;
    Deeds more = deeds;
    Reaction reaction = so_far;
    // The first proposal of a guaranteed view counts even if it is ignored: that is a refusal.
    const bool is_owed = opening_.turn.guaranteed && so_far.received.empty();
    if (!receive(after, more, reaction, held, blocks) && !is_owed) continue;
    reactions.push_back(reaction);
    list_sequences(after, more, reaction, blocks, reactions);
  }
}

Digest Offer::digest_if_needed(const Node& node) const {
  if (scene_.scope.reductions.block_summaries) return {};
  Hasher hasher;
  node.hash(scene_.scope.protocol, hasher);
  return hasher.finish();
}

}  // namespace beegees
