#include "checker/engines/views/reductions/offered_blocks/offers.hpp"

namespace beegees::offered_blocks {
namespace {

class OfferFinder {
 public:
  OfferFinder(const ViewEnd& end, bool heeds_rivals, Offers& offers)
      : end_(end), heeds_rivals_(heeds_rivals), offers_(offers) {}

  void add_children_of(BlockIndex parent) {
    const Rank rank = rank_of(scope_, tree_, parent);
    BlockMask forks = only(parent);
    BlockMask rivals = 0;
    for (const BlockIndex block : EachOf{heeds_rivals_ ? rivals_of(parent) : 0}) {
      if (!tree_[block].valid || rank_of(scope_, tree_, block) > rank) continue;
      rivals |= only(block);
      forks |= only(fork_of(parent, block));
    }
    for (const BlockIndex fork : EachOf{forks}) {
      Senders senders;
      for (std::size_t i = 0; i < end_.replicas.size(); ++i) {
        const BlockIndex reported = end_.replicas[i].reported;
        const BlockIndex own_fork = holds(rivals, reported) ? fork_of(parent, reported) : parent;
        if (own_fork < fork || rank_of(scope_, tree_, reported) > rank) continue;
        senders.fitting |= Laggards{1} << i;
        if (reported == parent) senders.of_parent |= Laggards{1} << i;
        if (own_fork == fork) senders.of_fork |= Laggards{1} << i;
      }
      add_each_qc(parent, fork, senders);
    }
  }

 private:
  /// The replicas whose reports can go into a block with some parent and fork.
  struct Senders {
    Laggards fitting = 0;
    Laggards of_parent = 0;
    Laggards of_fork = 0;
  };

  BlockMask rivals_of(BlockIndex parent) const {
    const View view = tree_[parent].view;
    return tree_.from_view(view) & ~tree_.from_view(view + 1) & ~only(parent);
  }

  BlockIndex fork_of(BlockIndex one, BlockIndex other) const {
    return newest(tree_.chain(one) & tree_.chain(other));
  }

  void add_each_qc(BlockIndex parent, BlockIndex fork, const Senders& senders) {
    const Laggards everyone = (Laggards{1} << end_.replicas.size()) - 1;
    // Each Byzantine replica can report either the parent or the rival.
    const Cases supplied = fork == parent || scope_.bounds.byzantine > 1
                               ? ~Cases{0}
                               : holding[1][senders.of_parent | senders.of_fork];
    const Cases forged = holding[scope_.needed][senders.fitting] & supplied;
    if (forged == 0) return;

    const BlockIndex inherited = tree_[parent].certified;
    const BlockMask above = tree_.chain(parent) & ~tree_.chain(inherited);
    const BlockMask after_timer =
        senders.fitting == everyone ? materialized(end_, parent, inherited) : 0;
    for (const BlockIndex block : EachOf{(above & end_.cone.certifiable) | only(inherited)}) {
      const Cases honest = (holds(after_timer, block) ? Cases{1} << everyone : 0) |
                           (block == parent ? holding[scope_.needed][senders.of_parent] : 0);
      offers_.push_back({parent, block, fork, forged, scope_.has_honest_leaders ? honest : 0});
    }
  }

  const ViewEnd& end_;
  const Scope& scope_ = end_.scope;
  const BlockTree& tree_ = end_.tree;
  bool heeds_rivals_;
  Offers& offers_;
};

}  // namespace

Offers offers_after(const ViewEnd& end, bool heeds_rivals) {
  Offers offers;
  OfferFinder finder(end, heeds_rivals, offers);
  for (const BlockIndex parent : EachOf{end.cone.parents}) {
    if (end.tree[parent].valid) finder.add_children_of(parent);
  }
  return offers;
}

BlockMask materialized(const ViewEnd& end, BlockIndex tip, BlockIndex inherited) {
  BlockMask blocks = 0;
  for (BlockMask rest = end.tree.chain(tip) & ~end.tree.chain(inherited) & end.cone.open; rest != 0;
       rest &= ~blocks) {
    blocks |= only(newest(rest));
    if (vouchers_of(end, newest(rest)) == end.scope.quorum) return blocks;
  }
  return blocks | only(inherited);
}

}  // namespace beegees::offered_blocks
