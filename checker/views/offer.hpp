#pragma once

#include "checker/views/leader_search.hpp"
#include "checker/views/watch.hpp"

namespace beegees {

/// The blocks that are made in a view, as positions among an offer's candidates.
using Hand = SmallVector<std::uint32_t, 2>;

/// What one replica does with the proposals that reach it.
struct Reaction {
  Stance stance{};
  SmallVector<std::uint8_t, 2> received{};  ///< Positions in the hand, in order of arrival.
  Watch::Sight sight = Watch::nothing;
  bool refuses = false;  ///< It does not vote for the first.
  Digest state{};        ///< Only without `Reductions::block_summaries`.
};

/// What a leader has to propose. A leader that runs `step` proposes all its candidates, and a
/// Byzantine one picks a hand from them.
class Offer {
 public:
  /// For a Byzantine leader.
  Offer(const Opening& opening, Watch& watch);
  Offer(const Opening& opening, Watch& watch, Leadership leadership);

  const Opening& opening() const { return opening_; }
  Watch& watch() const { return watch_; }
  /// Empty for a Byzantine leader.
  const std::optional<Leadership>& leadership() const { return leadership_; }
  const Candidate& candidate(std::uint32_t index) const { return candidates_[index]; }
  /// The replica as it is when the proposals go out.
  const Node& node(ReplicaId replica) const;

  /// Smaller hands come first, so the first counterexample makes no block that it does not need.
  std::vector<Hand> hands() const;

  /// Every distinct way in which the replica at `position` can take `hand`. `blocks` is the
  /// snapshot's, followed by the hand's.
  void list_reactions(std::size_t position, const Hand& hand, std::span<const Block> blocks,
                      std::vector<Reaction>& reactions) const;

 private:
  void add_twins();
  void precompute_reactions();
  void keep_one_of_each_sight();
  void extend(Hand& hand, std::size_t size, std::size_t from, std::vector<Hand>& hands) const;

  Reaction unmoved(std::size_t position, std::span<const Block> blocks) const;
  /// Gives `node` one more block, and returns whether that had any effect.
  bool receive(Node& node, Deeds& deeds, Reaction& reaction, std::uint8_t held,
               std::span<const Block> blocks) const;
  void list_sequences(const Node& node, const Deeds& deeds, const Reaction& so_far,
                      std::span<const Block> blocks, std::vector<Reaction>& reactions) const;
  Digest digest_if_needed(const Node& node) const;

  const Opening& opening_;
  const Scene& scene_;
  Watch& watch_;
  std::optional<Leadership> leadership_;
  /// A Byzantine leader's come in groups of `copies_`, which differ in the batch alone.
  std::vector<Candidate> candidates_;
  std::uint32_t copies_ = 1;
  std::vector<std::uint32_t> originals_;
  /// By candidate and position, as if the candidate were the whole hand; unset if it has no effect.
  /// Empty where one proposal does not settle a replica's view.
  std::vector<std::optional<Reaction>> single_reactions_;
};

}  // namespace beegees
