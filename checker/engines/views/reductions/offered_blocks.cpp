#include "checker/engines/views/reductions/offered_blocks.hpp"

#include <algorithm>

namespace beegees::offered_blocks {
namespace {

/// A set of running replicas: bit i stands for position i.
using Laggards = std::uint64_t;
/// A set of those: bit s stands for the set s.
using Cases = std::uint64_t;

constexpr std::size_t set_count = std::size_t{1} << most_running_replicas;

/// At [k][members], the sets that hold at least k of `members`.
constexpr auto holding = [] {
  std::array<std::array<Cases, set_count>, most_running_replicas + 1> table{};
  for (std::size_t members = 0; members < set_count; ++members) {
    for (std::size_t set = 0; set < set_count; ++set) {
      for (int count = std::popcount(set & members); count >= 0; --count)
        table[static_cast<std::size_t>(count)][members] |= Cases{1} << set;
    }
  }
  return table;
}();

/// A block that a leader can make.
struct Offer {
  BlockIndex parent;
  BlockIndex certified;
  BlockIndex fork;  ///< Where its lowest rival parts from it. Without a rival, the parent.
  Cases forged;     ///< The laggards with which a Byzantine leader can make it.
  Cases honest;
};

using Offers = SmallVector<Offer, 48>;

/// The QCs that a leader who hears everyone can end up with, on the chain of `tip` and no lower
/// than `inherited`. The adversary can keep a QC from it only if that needs a Byzantine vote.
BlockMask materialized(const ViewEnd& end, BlockIndex tip, BlockIndex inherited) {
  BlockMask blocks = 0;
  for (BlockMask rest = end.tree.chain(tip) & ~end.tree.chain(inherited) & end.cone.open; rest != 0;
       rest &= ~blocks) {
    blocks |= only(newest(rest));
    if (vouchers_of(end, newest(rest)) == end.scope.quorum) return blocks;
  }
  return blocks | only(inherited);
}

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

/// The offers of one view, as that view and the later ones tell them apart.
class OfferSet {
 public:
  void add(std::uint64_t description, Cases cases) {
    if (cases == 0) return;
    const auto known = std::ranges::find(entries_, description, &Entry::description);
    if (known == entries_.end()) return entries_.push_back({description, cases});
    known->cases |= cases;
  }

  /// Adds each offer to the digests of those of `cases` in which it is made.
  void add_to(std::span<Digest> digests, Cases cases) const {
    for (const Entry& entry : entries_) {
      const Digest digest = digest_of_words({&entry.description, 1});
      for (const std::size_t laggards : EachOf{entry.cases & cases}) digests[laggards] += digest;
    }
  }

  /// Of those that are made in any case.
  Digest digest() const {
    Digest sum;
    for (const Entry& entry : entries_) sum += digest_of_words({&entry.description, 1});
    return sum;
  }

 private:
  struct Entry {
    std::uint64_t description;
    Cases cases;
  };

  SmallVector<Entry, 24> entries_;
};

class OfferKey {
 public:
  OfferKey(const ViewEnd& end, AbstractState& state) : end_(end), state_(state) {
    OfferFinder finder(end, left_ > 1, offers_);
    for (const BlockIndex parent : EachOf{end.cone.parents}) {
      if (tree_[parent].valid) finder.add_children_of(parent);
    }
  }

  Digest finish(const Digest& context) {
    choose_skeleton();
    for (const BlockIndex block : EachOf{state_.kept}) state_.vertices[block] = vertex(block);
    const Digest skeleton = canonical_key(state_, context, &places_);
    const Digest offers = digest_of_offers();
    return digest_of_words(std::array{skeleton.high, skeleton.low, offers.high, offers.low});
  }

 private:
  void choose_skeleton() {
    BlockMask held = 0;
    for (const PlacedMark& mark : state_.marks) held |= only(mark.block);
    BlockMask trunk = tree_.all();
    for (const Offer& offer : offers_) {
      targets_ |= only(offer.certified);
      trunk &= tree_.chain(offer.parent);
    }
    if (sees_votes_) held |= targets_;
    for (const BlockIndex block : EachOf{held}) trunk &= tree_.chain(block);
    settled_ = (trunk & ~held) | only(genesis_index);

    state_.kept = held;
    for (const BlockIndex target : EachOf{targets_}) {
      require_pooled_votes(end_, tree_[target].threshold);
      state_.kept |= only(tree_[target].commits) & ~settled_;
    }
    seen_last_ = state_.kept;
    if (left_ == 1) return;

    BlockMask stops = left_ == reach ? with_forks(tree_, targets_) : 0;
    const BlockMask below_targets = tree_.chains(targets_);
    for (const Offer& offer : offers_) {
      if (left_ == reach) stops |= only(newest(tree_.chain(offer.parent) & below_targets));
      if (left_ == 2 && is_current(offer.certified)) continue;
      if (const BlockIndex cap = cap_of(offer, offer.certified); cap != no_block)
        stops |= only(cap);
    }
    state_.kept |= targets_ | (stops & ~settled_);
    if (left_ == reach) seen_last_ = state_.kept;
  }

  bool is_current(BlockIndex block) const { return tree_[block].view == end_.turn.view; }

  /// Where a commit of `target` stops that is decided across the offer. Genesis stands for all
  /// blocks that are settled.
  BlockIndex cap_of(const Offer& offer, BlockIndex target) const {
    BlockIndex lowest = offer.fork;
    for (const BlockIndex block : EachOf{tree_.chain(offer.parent) & ~tree_.chain(target)})
      lowest = std::min(lowest, tree_[block].cap);
    if (lowest >= target || holds(settled_, target)) return no_block;
    return holds(settled_, lowest) ? genesis_index : lowest;
  }

  AbstractState::Vertex vertex(BlockIndex block) const {
    const BlockSummary& summary = tree_[block];
    const bool is_target = holds(targets_, block) && (left_ > 1 || sees_votes_);
    const BlockMask dated = sees_votes_ ? state_.kept : is_target ? targets_ : 0;
    Facts facts;
    facts.flag(block == genesis_index).flag(holds(settled_, block)).flag(is_target);
    facts.flag(is_target && is_current(block)).field(is_target ? summary.note : 0, 8);
    facts.field(static_cast<std::uint64_t>(std::popcount(dated & tree_.older_than(block))), 8);
    facts.field(left_ == reach && holds(end_.cone.open, block) ? vouchers_of(end_, block) : 0, 8);
    return {facts.word(), nearest(state_.kept & ~only(block), block),
            no_block,     is_target ? commit_of(block) : no_block,
            no_block,     0};
  }

  BlockIndex nearest(BlockMask ancestors, BlockIndex block) const {
    ancestors &= tree_.chain(block);
    return ancestors == 0 ? no_block : newest(ancestors);
  }

  BlockIndex commit_of(BlockIndex target) const {
    return holds(settled_, tree_[target].commits) ? no_block : tree_[target].commits;
  }

  /// All that the properties see of a QC in the last view.
  BlockIndex effect_of(BlockIndex target) const {
    return places_[sees_votes_ ? target : commit_of(target)];
  }

  std::uint64_t place_of_cap(const Offer& offer, BlockIndex target) const {
    const BlockIndex cap = cap_of(offer, target);
    return cap == genesis_index ? no_block + 1 : places_[cap];
  }

  // Where a Byzantine block hangs is not seen, but it decides what the next key takes as settled.
  void add_as_last(const Offer& offer, OfferSet& set) const {
    const std::uint64_t effect = effect_of(offer.certified);
    const std::uint64_t anchor = places_[nearest(seen_last_, offer.parent)];
    set.add(Facts().field(effect, 8).field(left_ > 1 ? anchor : 0, 8).flag(false).word(),
            offer.forged);
    // No promise says what a leader makes of votes, so that may turn on all that is known of a
    // block.
    const bool is_by_votes = left_ == 1 && is_current(offer.certified);
    Facts facts;
    facts.flag(is_by_votes).field(is_by_votes ? tree_[offer.certified].note : 0, 8);
    set.add(facts.field(effect, 8).field(anchor, 8).flag(true).word(), offer.honest);
  }

  /// `to_go` counts the offer's own view and those after it.
  void add_as_earlier(const Offer& offer, View to_go, OfferSet& set) const {
    Facts facts;
    facts.field(places_[offer.certified], 8).field(places_[nearest(state_.kept, offer.parent)], 8);
    if (to_go == reach) {
      const BlockMask higher = tree_.chain(offer.parent) & ~tree_.chain(offer.certified) & targets_;
      for (const BlockIndex target : EachOf{higher | only(offer.certified)})
        facts.fold(place_of_cap(offer, target));
    } else if (left_ == reach || !is_current(offer.certified)) {
      facts.fold(place_of_cap(offer, offer.certified));
    }
    set.add(Facts(facts).fold(0).word(), offer.honest);
    set.add(facts.fold(1).fold(left_ == 2 ? honest_effects_on(offer) : 0).word(), offer.forged);
  }

  /// What an honest leader's child of the offer can do in the last view. With that in its
  /// description, the skeleton needs no counts of votes.
  std::uint64_t honest_effects_on(const Offer& offer) const {
    BlockMask effects = 0;
    bool can_do_nothing = false;
    for (const BlockIndex target : EachOf{materialized(end_, offer.parent, offer.certified)}) {
      const BlockIndex effect = effect_of(target);
      can_do_nothing |= effect == no_block;
      effects |= effect == no_block ? 0 : only(effect);
    }
    return Facts().flag(can_do_nothing).fold(effects).word();
  }

  /// By position: all that tells a replica from the others, but for its report.
  SmallVector<Digest, most_running_replicas> digests_of_replicas() const {
    SmallVector<Digest, most_running_replicas> digests;
    for (const AbstractState::ReplicaVertex& replica : state_.replicas)
      digests.push_back({replica.role, 0});
    for (const PlacedMark& mark : state_.marks) {
      if (mark.replica == PlacedMark::nobody) continue;
      digests[mark.replica] +=
          digest_of_words(std::array<std::uint64_t, 2>{mark.label, places_[mark.block]});
    }
    for (Digest& digest : digests) digest = digest_of_words(std::array{digest.high, digest.low});
    return digests;
  }

  Digest digest_of_offers() const {
    const Laggards everyone = (Laggards{1} << end_.replicas.size()) - 1;
    const Cases possible = holding[scope_.needed][everyone] & (~Cases{0} >> (63 - everyone));
    if (left_ == 1) {
      OfferSet set;
      for (const Offer& offer : offers_) add_as_last(offer, set);
      return set.digest();
    }
    const auto replicas = digests_of_replicas();
    SmallVector<Digest, 8> later(everyone + 1);  // By laggards, of the views after the one at hand.
    for (View to_go = 1;; ++to_go) {
      const Cases cases = to_go == left_ ? Cases{1} << everyone : possible;
      OfferSet set;
      for (const Offer& offer : offers_)
        to_go == 1 ? add_as_last(offer, set) : add_as_earlier(offer, to_go, set);
      SmallVector<Digest, 8> digests(everyone + 1);
      set.add_to({digests.data(), digests.size()}, cases);
      for (const Laggards laggards : EachOf{to_go > 1 ? cases : 0}) {
        for (const Laggards fewer : EachOf{possible & ~holding[1][everyone & ~laggards]})
          digests[laggards] += later[fewer];
      }
      if (to_go == left_) return digests[everyone];
      for (const Laggards laggards : EachOf{possible}) {
        Digest who;
        for (const std::size_t position : EachOf{laggards}) who += replicas[position];
        const Digest& what = digests[laggards];
        later[laggards] = digest_of_words(std::array{who.high, who.low, what.high, what.low});
      }
    }
  }

  const ViewEnd& end_;
  const Scope& scope_ = end_.scope;
  const BlockTree& tree_ = end_.tree;
  const View left_ = views_left(scope_, end_.turn.view);
  const bool sees_votes_ = scope_.reads.has(Read::view_order);
  AbstractState& state_;
  Offers offers_;
  BlockMask targets_ = 0;    // An offer has a QC on them.
  BlockMask settled_ = 0;    // A commit of one of these tells no property anything.
  BlockMask seen_last_ = 0;  // A property can compare a proposal of the last view with these.
  Places places_;
};

}  // namespace

Digest key_of(const ViewEnd& end, std::span<const std::uint8_t> roles, AbstractState& state,
              const Digest& context) {
  for (const std::uint8_t role : roles) state.replicas.push_back({.role = role});
  return OfferKey(end, state).finish(context);
}

}  // namespace beegees::offered_blocks
