#pragma once

#include "checker/engines/views/reductions/forget_past/cone_of_influence.hpp"

namespace beegees::forget_past {

/// Keeps only what is within the cone of influence. forget_past.hpp argues for each omission.
class ConeAbstraction {
 public:
  /// `state` has its marks and its replicas.
  ConeAbstraction(const ViewEnd& end, AbstractState& state) : end_(end), state_(state) {}

  void abstract();

 protected:
  BlockMask marked_blocks() const;
  /// What a QC in a later block can commit, but for what is settled.
  BlockMask committable() const;
  void keep_caps();

  /// Whether `cap` lies below some block on the chain of `top` that might be committed.
  bool lowers_a_target(BlockIndex cap, BlockIndex top) const;
  /// The lowest cap on `block` and on the omitted blocks between it and `parent`. Genesis stands
  /// for all that are settled.
  BlockIndex cap_above(BlockIndex parent, BlockIndex block) const;
  /// One more than the blocks of `among` with a lower view, or 0 if it is not among them.
  std::uint64_t count_below(BlockIndex block, BlockMask among) const;
  /// `order` stands for the block's view, in at most 24 bits.
  AbstractState::Vertex vertex(BlockIndex block, std::uint64_t order) const;

  const ViewEnd& end_;
  const Scope& scope_ = end_.scope;
  const BlockTree& tree_ = end_.tree;
  const ConeOfInfluence& cone_ = end_.cone;
  std::span<const AbstractReplica> replicas_ = end_.replicas;
  AbstractState& state_;
  BlockMask settled_ = 0;  // A commit of one of these tells no property anything.
  BlockMask dated_ = 0;    // The order of their views matters.
  BlockMask options_ = 0;  // Kept only as parents or rivals to come, so no link leads to them.

 private:
  void choose_blocks();
  void keep_late_qcs();
  void keep_chains();
  std::uint64_t order_of(BlockIndex block) const;
  std::uint64_t threshold_order(View threshold) const;

  const bool reads_chains_ = scope_.reads.has(Read::chains);
  BlockMask late_ = 0;       // A late QC on them can raise a replica above the floor, or commit.
  BlockMask certified_ = 0;  // A QC on them is in a possible parent, or may be in a later block.
  BlockMask capped_ = 0;     // They have a cap, and a later commit can be decided across them.
};

/// The same for a search that forgets nothing.
void keep_history(const BlockTree& tree, AbstractState& state);

}  // namespace beegees::forget_past
