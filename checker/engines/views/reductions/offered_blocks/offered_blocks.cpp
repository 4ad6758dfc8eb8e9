#include "checker/engines/views/reductions/offered_blocks/offered_blocks.hpp"

#include <algorithm>

#include "checker/engines/views/reductions/offered_blocks/offers.hpp"

namespace beegees::offered_blocks {
namespace {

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
  OfferKey(const ViewEnd& end, AbstractState& state) : end_(end), state_(state) {}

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
    return {.facts = facts.word(),
            .parent = nearest(state_.kept & ~only(block), block),
            .certified = no_block,
            .commits = is_target ? commit_of(block) : no_block,
            .cap = no_block,
            .rivals = 0};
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
    // No promise says what a leader makes of votes, so it may turn on the block's note.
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

  /// It goes from the last view back to the next. For each set of laggards, a view's digest is of
  /// its offers and of each smaller set that it can leave to the view after.
  Digest digest_of_offers() const {
    if (left_ == 1) {
      OfferSet set;
      for (const Offer& offer : offers_) add_as_last(offer, set);
      return set.digest();
    }
    const Laggards everyone = (Laggards{1} << end_.replicas.size()) - 1;
    const Cases possible = holding[scope_.needed][everyone] & (~Cases{0} >> (63 - everyone));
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
  const Offers offers_ = offers_after(end_, left_ > 1);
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
