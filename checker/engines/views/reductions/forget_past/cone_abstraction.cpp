#include "checker/engines/views/reductions/forget_past/cone_abstraction.hpp"

#include <algorithm>

namespace beegees::forget_past {

void keep_history(const BlockTree& tree, AbstractState& state) {
  constexpr unsigned view_bits = 24;
  state.kept = tree.all();
  for (const BlockIndex block : EachOf{state.kept}) {
    const BlockSummary& summary = tree[block];
    Facts facts;
    facts.field(summary.view, view_bits).field(summary.threshold, view_bits);
    facts.field(summary.note, 8).flag(summary.valid);
    state.vertices[block] = {facts.word(),      block == genesis_index ? no_block : summary.parent,
                             summary.certified, summary.commits,
                             summary.cap,       summary.rivals};
  }
}

void ConeAbstraction::abstract() {
  choose_blocks();
  if (reads_chains_) keep_chains();
  for (const BlockIndex block : EachOf{state_.kept})
    state_.vertices[block] = vertex(block, order_of(block));
}

BlockMask ConeAbstraction::marked_blocks() const {
  BlockMask marked = 0;
  for (const PlacedMark& mark : state_.marks) marked |= only(mark.block);
  return marked;
}

BlockMask ConeAbstraction::committable() const {
  BlockMask blocks = 0;
  for (const BlockIndex block : EachOf{cone_.targets}) blocks |= only(tree_[block].commits);
  return blocks & ~settled_;
}

void ConeAbstraction::choose_blocks() {
  BlockMask anchors = cone_.live | marked_blocks();
  // A property that is told of QCs may come to mark any block that can be certified.
  if (scope_.reads.has(Read::view_order)) anchors |= cone_.targets;
  BlockMask trunk = ~BlockMask{0};
  for (const BlockIndex block : EachOf{anchors}) trunk &= tree_.chain(block);
  settled_ = only(genesis_index);
  // Otherwise a QC off the trunk might yet move a property's marks there.
  if (scope_.traits.promises.qc_never_regresses && !reads_chains_)
    settled_ |= trunk & ~only(newest(trunk));

  certified_ = cone_.targets;
  for (const BlockIndex block : EachOf{cone_.parents}) certified_ |= only(tree_[block].certified);
  dated_ = cone_.live | certified_;
  for (const AbstractReplica& replica : replicas_)
    dated_ |= only(replica.lock) & ~only(genesis_index);

  state_.kept = anchors | dated_ | committable();
  keep_late_qcs();
  if (cone_.one_view_left) return;

  state_.kept |= with_forks(tree_, cone_.live);
  keep_caps();
}

void ConeAbstraction::keep_late_qcs() {
  for (const BlockIndex block : EachOf{cone_.late}) {
    const BlockMask commits = only(tree_[block].commits) & ~settled_;
    if (commits == 0 && !holds(cone_.live, block)) continue;
    late_ |= only(block);
    state_.kept |= only(block) | commits;
  }
}

void ConeAbstraction::keep_caps() {
  for (const BlockIndex block : EachOf{cone_.spanned & tree_.chains(cone_.parents)}) {
    const BlockIndex cap = tree_[block].cap;
    if (cap == no_block) continue;
    capped_ |= only(block);
    if (lowers_a_target(cap, tree_[block].parent)) state_.kept |= only(cap) & ~settled_;
  }
}

/// A property may follow any link from a block that it holds, or that it will be told of.
void ConeAbstraction::keep_chains() {
  for (const AbstractState::ReplicaVertex& replica : state_.replicas) {
    for (const BlockIndex block : {replica.reported, replica.committed}) {
      if (block != no_block) state_.kept |= only(block);
    }
    state_.kept |= replica.vouches | replica.votes;
  }
  // Links lead to older blocks, so one pass from the newest finds them all.
  for (BlockMask rest = state_.kept; rest != 0;) {
    const BlockIndex block = newest(rest);
    state_.kept |= only(tree_[block].parent) | only(tree_[block].certified) | tree_[block].rivals;
    rest = state_.kept & (only(block) - 1);
  }
}

/// Stands for a block's view: how many of the blocks that it is compared with are lower.
std::uint64_t ConeAbstraction::order_of(BlockIndex block) const {
  if (reads_chains_) return tree_[block].view;
  if (scope_.reads.has(Read::view_order)) return count_below(block, state_.kept);
  if (scope_.traits.promises.parent_floor != Promises::Floor::ranked_reports) {
    return count_below(block, dated_);
  }
  if (!cone_.one_view_left) {
    // Reports are compared with reports, and QCs with QCs.
    return count_below(block, cone_.live) << 8U | count_below(block, certified_);
  }
  if (!holds(cone_.parents, block)) return 0;
  std::uint64_t lower = 0;
  const Rank rank = rank_of(scope_, tree_, block);
  for (const BlockIndex other : EachOf{cone_.parents}) {
    lower += rank_of(scope_, tree_, other) < rank ? 1U : 0U;
  }
  return lower;
}

std::uint64_t ConeAbstraction::count_below(BlockIndex block, BlockMask among) const {
  if (!holds(among, block)) return 0;
  return 1 + static_cast<std::uint64_t>(std::popcount(among & tree_.older_than(block)));
}

bool ConeAbstraction::lowers_a_target(BlockIndex cap, BlockIndex top) const {
  return (cone_.targets & tree_.chain(top) & ~tree_.chain(cap) & ~settled_) != 0;
}

BlockIndex ConeAbstraction::cap_above(BlockIndex parent, BlockIndex block) const {
  if (parent == no_block) return no_block;
  BlockIndex lowest = no_block;
  for (const BlockIndex step : EachOf{tree_.chain(block) & ~tree_.chain(parent) & capped_}) {
    lowest = std::min(lowest, tree_[step].cap);
  }
  if (lowest == no_block || !lowers_a_target(lowest, parent)) return no_block;
  return holds(settled_, lowest) ? genesis_index : lowest;
}

AbstractState::Vertex ConeAbstraction::vertex(BlockIndex block, std::uint64_t order) const {
  const BlockSummary& summary = tree_[block];
  const bool is_parent = holds(cone_.parents, block);
  const bool is_target = holds(cone_.targets | late_, block);
  const BlockMask below = tree_.chain(block) & ~only(block) & state_.kept & ~options_;
  const BlockIndex parent = below == 0 ? no_block : newest(below);
  const BlockIndex cap = cap_above(parent, block);
  const bool blocks_commits = cap == genesis_index;

  Facts facts;
  facts.flag(holds(cone_.shown & late_, block));
  facts.field(reads_chains_ && !summary.valid ? order | 1U << 16U : order, 24)
      .flag(block == genesis_index)
      .flag(blocks_commits);
  facts.flag(is_parent).flag(is_target).flag(holds(cone_.live, block));
  facts.flag(holds(cone_.live & cone_.current & ~options_, block));
  facts.flag(holds(cone_.open, block));
  facts.flag(is_target && scope_.bounds.byzantine > 0 && holds(cone_.certifiable, block));
  facts.field((is_parent && !holds(options_, block)) || is_target ? summary.note : 0, 8);
  facts.field(is_target ? threshold_order(summary.threshold) : 0, 8);
  facts.field(scope_.pools_votes && holds(cone_.open, block) ? vouchers_of(end_, block) : 0, 8);
  return {facts.word(),
          parent,
          is_parent || reads_chains_ ? summary.certified : no_block,
          is_target && !holds(settled_, summary.commits) ? summary.commits : no_block,
          blocks_commits ? no_block : cap,
          summary.rivals};
}

/// Where a view falls among those that it may be compared with.
std::uint64_t ConeAbstraction::threshold_order(View threshold) const {
  std::uint64_t order = 0;
  if (scope_.pools_votes) {
    require_pooled_votes(end_, threshold);
  } else if (scope_.traits.carries_earlier_votes) {
    for (const BlockIndex block :
         EachOf{scope_.reads.has(Read::sketches) ? state_.kept : cone_.open}) {
      order += tree_[block].view <= threshold ? 1U : 0U;
    }
  } else if (threshold != 0) {
    for (const BlockIndex block : EachOf{dated_}) {
      order +=
          (tree_[block].view <= threshold ? 1U : 0U) + (tree_[block].view < threshold ? 1U : 0U);
    }
  }
  return order;
}

}  // namespace beegees::forget_past
