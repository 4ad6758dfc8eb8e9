#pragma once

#include "checker/adversary/hostile_input.hpp"
#include "checker/model/world.hpp"

namespace beegees {

/// Makes up what Byzantine replicas send, from the signatures made so far. It knows a protocol only
/// by its `Traits`: it drafts, and the protocol's own validation says which drafts would pass.
class RandomAdversary {
 public:
  enum class ViewChange { fast, slow };  ///< A slow block holds New-views.

  /// With the chance `certifies`, a slow block holds a new QC where it could keep its parent's.
  RandomAdversary(const World& world, Random& random, Chance certifies = Chance::often);

  /// Content that is likely to be valid. It is not judged.
  BlockContent draft(View view, ViewChange path);

  /// A new block for `view`, or nothing if a few drafts all fail. Only with a `departure` in a
  /// block's field can it be invalid.
  std::optional<Block> block(View view, ViewChange path, Departure departure);

  /// A new valid block on `parent`, with the highest QC that passes, however few have signed it.
  std::optional<Block> child_of(const Block& parent, View view, ViewChange path);

  /// A vote that leads to `view`, if the view before has a block.
  std::optional<Vote> vote(ReplicaId voter, View view);

  NewView new_view(ReplicaId sender, View view);

  HostileInput& hostile() { return hostile_; }

 private:
  BlockContent header(View view);
  void depart(BlockContent& content, Departure field);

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
  Chance certifies_;
  HostileInput hostile_{signatures_, byzantine_, random_};
};

}  // namespace beegees
