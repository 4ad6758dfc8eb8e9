#include "checker/views/picture.hpp"

#include <algorithm>
#include <stdexcept>

namespace beegees {
namespace {

/// Packs small numbers into a word.
class Facts {
 public:
  Facts& flag(bool value) { return field(value ? 1 : 0, 1); }
  Facts& field(std::uint64_t value, unsigned bits) {
    word_ = word_ << bits | value;
    return *this;
  }
  std::uint64_t word() const { return word_; }

 private:
  std::uint64_t word_ = 0;
};

void draw_history(const BlockTree& tree, Picture& picture) {
  constexpr unsigned view_bits = 24;
  picture.drawn = tree.all();
  for (const BlockIndex block : EachOf{picture.drawn}) {
    const Summary& summary = tree[block];
    Facts facts;
    facts.field(summary.view, view_bits).field(summary.threshold, view_bits);
    facts.field(summary.note, 8).flag(summary.valid);
    picture.vertices[block] = {
        facts.word(),      block == genesis_index ? no_block : summary.parent,
        summary.certified, summary.commits,
        summary.cap,       summary.rivals};
  }
}

/// Draws only what is within the horizon. docs/reductions.md argues for each omission.
class HorizonPainter {
 public:
  HorizonPainter(const Scope& scope, const BlockTree& tree, const Horizon& horizon,
                 std::span<const Stance> stances, Picture& picture)
      : scope_(scope), tree_(tree), horizon_(horizon), stances_(stances), picture_(picture) {}

  void draw() {
    choose_blocks();
    for (const BlockIndex block : EachOf{picture_.drawn}) picture_.vertices[block] = vertex(block);
  }

 private:
  void choose_blocks() {
    BlockMask anchors = horizon_.live;
    for (const PlacedMark& mark : picture_.marks) anchors |= only(mark.block);
    // A property that is told of QCs may come to mark any block that can be certified.
    if (scope_.observes == Observes::certificates) anchors |= horizon_.targets;
    BlockMask trunk = ~BlockMask{0};
    for (const BlockIndex block : EachOf{anchors}) trunk &= tree_.chain(block);
    settled_ = only(genesis_index);
    // Otherwise a QC off the trunk might yet move a property's marks there.
    if (scope_.traits.promises.qc_never_regresses) settled_ |= trunk & ~only(newest(trunk));

    certified_ = horizon_.targets;
    for (const BlockIndex block : EachOf{horizon_.parents})
      certified_ |= only(tree_[block].certified);
    dated_ = horizon_.live | certified_;
    for (const Stance& stance : stances_) dated_ |= only(stance.lock) & ~only(genesis_index);

    BlockMask committable = 0;
    for (const BlockIndex block : EachOf{horizon_.targets})
      committable |= only(tree_[block].commits);
    picture_.drawn = anchors | dated_ | (committable & ~settled_);
    if (horizon_.is_on_brink) return;

    picture_.drawn |= with_forks(tree_, horizon_.live);
    for (const BlockIndex block : EachOf{horizon_.spanned & tree_.chains(horizon_.parents)}) {
      const BlockIndex cap = tree_[block].cap;
      if (cap == no_block) continue;
      capped_ |= only(block);
      if (lowers_a_target(cap, tree_[block].parent)) picture_.drawn |= only(cap) & ~settled_;
    }
  }

  /// Stands for a block's view: how many of the blocks that it is compared with are lower.
  std::uint64_t order_of(BlockIndex block) const {
    if (scope_.observes == Observes::certificates) return count_below(block, picture_.drawn);
    if (scope_.traits.promises.parent_floor != Promises::Floor::ranked_reports) {
      return count_below(block, dated_);
    }
    if (!horizon_.is_on_brink) {
      // Reports are compared with reports, and QCs with QCs.
      return count_below(block, horizon_.live) << 8U | count_below(block, certified_);
    }
    if (!holds(horizon_.parents, block)) return 0;
    std::uint64_t lower = 0;
    const Rank rank = rank_of(scope_, tree_, block);
    for (const BlockIndex other : EachOf{horizon_.parents}) {
      lower += rank_of(scope_, tree_, other) < rank ? 1U : 0U;
    }
    return lower;
  }

  std::uint64_t count_below(BlockIndex block, BlockMask among) const {
    if (!holds(among, block)) return 0;
    return 1 + static_cast<std::uint64_t>(std::popcount(among & tree_.older_than(block)));
  }

  /// Whether `cap` lies below some block on the chain of `top` that might be committed.
  bool lowers_a_target(BlockIndex cap, BlockIndex top) const {
    return (horizon_.targets & tree_.chain(top) & ~tree_.chain(cap) & ~settled_) != 0;
  }

  /// The lowest cap on `block` and on the undrawn blocks between it and `parent`.
  BlockIndex cap_above(BlockIndex parent, BlockIndex block) const {
    if (parent == no_block) return no_block;
    BlockIndex lowest = no_block;
    for (const BlockIndex step : EachOf{tree_.chain(block) & ~tree_.chain(parent) & capped_}) {
      lowest = std::min(lowest, tree_[step].cap);
    }
    return lowest != no_block && lowers_a_target(lowest, parent) ? lowest : no_block;
  }

  Picture::Vertex vertex(BlockIndex block) const {
    const Summary& summary = tree_[block];
    const bool is_parent = holds(horizon_.parents, block);
    const bool is_target = holds(horizon_.targets, block);
    const BlockMask below = tree_.chain(block) & ~only(block) & picture_.drawn;
    const BlockIndex parent = below == 0 ? no_block : newest(below);
    const BlockIndex cap = cap_above(parent, block);
    const bool blocks_commits = cap != no_block && holds(settled_, cap);

    Facts facts;
    facts.field(order_of(block), 16).flag(block == genesis_index).flag(blocks_commits);
    facts.flag(is_parent).flag(is_target).flag(holds(horizon_.live, block));
    facts.flag(holds(horizon_.live & horizon_.current, block));
    facts.flag(holds(horizon_.open, block));
    facts.flag(is_target && scope_.bounds.byzantine > 0 && holds(horizon_.certifiable, block));
    facts.field(is_parent || is_target ? summary.note : 0, 8);
    facts.field(is_target ? threshold_order(summary.threshold) : 0, 8);
    facts.field(scope_.pools_votes && holds(horizon_.open, block) ? vouchers(block) : 0, 8);
    return {facts.word(),
            parent,
            is_parent ? summary.certified : no_block,
            is_target && !holds(settled_, summary.commits) ? summary.commits : no_block,
            blocks_commits ? no_block : cap,
            0};
  }

  /// Where a view falls among those that it may be compared with.
  std::uint64_t threshold_order(View threshold) const {
    std::uint64_t order = 0;
    if (scope_.traits.carries_earlier_votes) {
      for (const BlockIndex block : EachOf{horizon_.open}) {
        order += tree_[block].view <= threshold ? 1U : 0U;
      }
      if (order != 0 && scope_.pools_votes) {
        throw std::logic_error("the protocol drops votes that its promises say it still needs");
      }
    } else if (threshold != 0) {
      for (const BlockIndex block : EachOf{dated_}) {
        order +=
            (tree_[block].view <= threshold ? 1U : 0U) + (tree_[block].view < threshold ? 1U : 0U);
      }
    }
    return order;
  }

  std::uint64_t vouchers(BlockIndex block) const {
    std::uint64_t count = 0;
    for (const Stance& stance : stances_) count += vouched_by(scope_, tree_, stance) >> block & 1U;
    return std::min<std::uint64_t>(count, scope_.quorum);
  }

  const Scope& scope_;
  const BlockTree& tree_;
  const Horizon& horizon_;
  std::span<const Stance> stances_;
  Picture& picture_;
  BlockMask settled_ = 0;    // A commit of one of these tells no property anything.
  BlockMask certified_ = 0;  // A QC on them is in a possible parent, or may be in a later block.
  BlockMask dated_ = 0;      // The order of their views matters.
  BlockMask capped_ = 0;     // They have a cap, and a later commit can be decided across them.
};

}  // namespace

Picture::Replica look_of(const Scope& scope, const BlockTree& tree, const Horizon& horizon,
                         const Stance& stance) {
  if (!scope.reductions.forget_past) {
    return {0, stance.reported, stance.lock, stance.committed, stance.earlier_votes, stance.voted};
  }
  Picture::Replica look{.votes = stance.voted & horizon.current & horizon.live};
  if (holds(horizon.live, stance.reported)) look.reported = stance.reported;
  if (stance.lock != genesis_index) look.lock = stance.lock;
  if (!scope.pools_votes) look.vouches = vouched_by(scope, tree, stance) & horizon.open;
  const BlockMask short_of_votes = horizon.targets & ~horizon.certifiable;
  if (scope.bounds.byzantine > 0 && short_of_votes != 0) {
    look.votes |= supported_by(scope, tree, stance) & short_of_votes;
  }
  return look;
}

Picture::Picture(const Scope& scope, const BlockTree& tree, const Horizon& horizon,
                 std::span<const Stance> stances, std::span<const std::uint8_t> roles,
                 std::span<const PlacedMark> memory)
    : marks(memory) {
  if (scope.reductions.forget_past) {
    HorizonPainter(scope, tree, horizon, stances, *this).draw();
  } else {
    draw_history(tree, *this);
  }
  for (std::size_t i = 0; i < stances.size(); ++i) {
    replicas.push_back(look_of(scope, tree, horizon, stances[i]));
    replicas.back().role = roles[i];
  }
}

}  // namespace beegees
