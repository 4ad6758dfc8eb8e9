#pragma once

#include "checker/model/world.hpp"
#include "checker/support/random.hpp"

namespace beegees {

/// Makes up what Byzantine replicas send, from the signatures made so far. It knows a protocol only
/// by its `Traits`: it drafts, and the protocol's own validation says which drafts would pass.
class RandomAdversary {
 public:
  enum class ViewChange { fast, slow };  ///< A slow block holds New-views.

  RandomAdversary(const World& world, Random& random);

  /// A new block for `view`, or nothing if a few drafts all fail. Only when `cheating` can it be
  /// invalid.
  std::optional<Block> block(View view, ViewChange path, bool cheating);

  /// A vote that leads to `view`, if the view before has a block.
  std::optional<Vote> vote(ReplicaId voter, View view);

  NewView new_view(ReplicaId sender, View view);

 private:
  /// A rule that a block may break. Each is a check that a protocol could lack.
  enum class Cheat {
    low_parent,
    unlinked_parent,
    any_qc,
    uncertified_qc,
    borrowed_votes,
    stale_new_views,
    too_few_new_views,
    repeated_new_view,
    any_claim,
    none,
  };

  BlockContent draft(View view, ViewChange path, Cheat cheat);
  void distort(BlockContent& content, Cheat cheat);

  const Block& recent_block(View limit);
  const Block& recent_certifiable_block(View limit);
  const Block& parent_above(View floor, View view);
  View lowest_parent_view(View view) const;
  Reports reports_for(const Block& parent, View view);
  Certificate qc_on_chain(const Block& parent, View view);
  Certificate certificate(const Block& block, View view) const;
  bool is_certifiable(const Block& block, View view) const;
  bool reports_qcs() const { return traits_.reported == Traits::Reported::highest_qc; }

  const World& world_;
  const Signatures& signatures_;
  const ReplicaSet& byzantine_;
  const Traits& traits_;
  std::size_t quorum_;
  Random& random_;
};

}  // namespace beegees
