#include "checker/engines/views/reductions/uncertified_blocks.hpp"

#include <algorithm>

#include "checker/engines/views/reductions/byzantine_stand_in.hpp"
#include "checker/engines/views/reductions/forget_past/cone_abstraction.hpp"

namespace beegees::uncertified_blocks {
namespace {

/// Keeps the blocks that a later fact can be about, and hangs each possible parent that is none of
/// them from the nearest one below.
class OptionAbstraction final : public forget_past::ConeAbstraction {
 public:
  using ConeAbstraction::ConeAbstraction;

  void abstract_options() {
    const BlockMask marked = marked_blocks();
    settle(marked);
    dated_ = cone_.targets;
    state_.kept = marked | cone_.targets | committable();
    if (cone_.views_left == reach) {
      keep_caps();
      keep_rivals();
    }
    options_ = (cone_.parents | rivals_) & ~state_.kept;
    state_.kept |= options_;

    const BlockMask claims = options_ & ~reported_ & ~rivals_;
    for (const BlockIndex block : EachOf{cone_.parents & ~claims})
      ranks_.push_back(rank_of(scope_, tree_, block));
    for (const BlockIndex block : EachOf{state_.kept})
      state_.vertices[block] = vertex(block, order_of(block));
    for (const BlockIndex claim : EachOf{claims}) {
      if (is_dominated(claim)) state_.kept &= ~only(claim);
    }
    for (AbstractState::ReplicaVertex& replica : state_.replicas) {
      replica.votes &= state_.kept & ~options_;
      if (replica.reported != no_block && !holds(state_.kept, replica.reported))
        replica.reported = no_block;
    }
  }

 private:
  // The key does not say where two chains part, so that must not decide what is settled.
  void settle(BlockMask marked) {
    const BlockMask held = marked | (scope_.reads.has(Read::view_order) ? cone_.targets : 0);
    BlockMask trunk = tree_.all();
    for (const BlockIndex block : EachOf{held | cone_.parents}) trunk &= tree_.chain(block);
    settled_ = (trunk & ~held) | only(genesis_index);
  }

  /// Finds the blocks that can meet as parent and rival and so lower a commit, and their forks.
  void keep_rivals() {
    for (const BlockIndex parent : EachOf{cone_.parents}) {
      for (const BlockIndex rival : EachOf{cone_.live & ~only(parent)}) {
        if (!can_be_rival(rival, parent)) continue;
        const BlockIndex fork = newest(tree_.chain(parent) & tree_.chain(rival));
        if (!lowers_a_target(fork, parent)) continue;
        rivals_ |= only(parent) | only(rival);
        state_.kept |= only(fork);
      }
    }
  }

  bool can_be_rival(BlockIndex rival, BlockIndex parent) const {
    const bool can_meet =
        scope_.bounds.byzantine > 1 || (reported_ & (only(rival) | only(parent))) != 0;
    return can_meet && tree_[rival].view == tree_[parent].view &&
           rank_of(scope_, tree_, rival) <= rank_of(scope_, tree_, parent);
  }

  /// Which rivals share its view, how it ranks, and how its view compares with those of QCs.
  std::uint64_t order_of(BlockIndex block) const {
    std::uint64_t place = 0;
    if (holds(cone_.parents, block)) {
      const Rank own = rank_of(scope_, tree_, block);
      for (const Rank rank : ranks_) place += (rank < own ? 1U : 0U) + (rank <= own ? 1U : 0U);
    }
    BlockMask compared = cone_.views_left == reach ? cone_.targets : 0;
    if (scope_.reads.has(Read::view_order)) compared = state_.kept & ~options_;
    return count_below(block, rivals_) << 16U | place << 8U | count_below(block, compared);
  }

  /// Whether another option gives the same blocks, and ranks no lower.
  bool is_dominated(BlockIndex claim) const {
    const auto links = [&](BlockIndex block) {
      const AbstractState::Vertex& vertex = state_.vertices[block];
      return std::tuple(vertex.parent, vertex.certified, cap_above(vertex.parent, block));
    };
    for (const BlockIndex other : EachOf{state_.kept & options_ & cone_.parents & ~only(claim)}) {
      if (rank_of(scope_, tree_, other) < rank_of(scope_, tree_, claim)) continue;
      if (links(other) == links(claim)) return true;
    }
    return false;
  }

  const BlockMask reported_ = reported_by(replicas_);
  BlockMask rivals_ = 0;
  SmallVector<Rank, 16> ranks_;  // of the possible parents that are more than a claim
};

/// A block needs one for its parent. It needs another for the rival that forks lowest, unless it is
/// of the last view, whose blocks commit nothing by their own New-views.
std::size_t used_in(const Scope& scope, View view, bool may_be_byzantine) {
  const std::size_t per_block =
      view == scope.bounds.views ? 1 : std::min<std::size_t>(scope.bounds.byzantine, 2);
  return per_block * (may_be_byzantine ? scope.bounds.equivocations : 1);
}

// In the last view, a leader that runs `step` needs a claim only as its parent. It has no QC for
// that parent, so it waits for its timer, and after GST it hears every honest replica by then.
bool can_be_last_parent(const ViewEnd& state, BlockMask claims, bool is_guaranteed) {
  if (!std::has_single_bit(claims)) return false;
  const Rank rank = rank_of(state.scope, state.tree, newest(claims));
  return !is_guaranteed || std::ranges::none_of(state.replicas, [&](const AbstractReplica& one) {
    return state.turn.faults->is_honest(one.id) &&
           rank_of(state.scope, state.tree, one.reported) > rank;
  });
}

bool can_be_last_parent(const ViewEnd& state, BlockMask claims) {
  const bool is_guaranteed = byzantine_stand_in::leaves_only_guaranteed_leaders(state.scope) ||
                             (state.turn.gst && state.scope.bounds.crashed == 0);
  return state.cone.leaders.some_run_step && can_be_last_parent(state, claims, is_guaranteed);
}

// Of a Byzantine block in the last view, the properties see no more than what its QC certifies.
bool each_offers_its_own_qc(const ViewEnd& state, BlockMask claims) {
  const BlockTree& tree = state.tree;
  const auto qcs_under = [&](BlockIndex parent) {
    const BlockIndex inherited = tree[parent].certified;
    return (tree.chain(parent) & ~tree.chain(inherited) & state.cone.certifiable) | only(inherited);
  };
  BlockMask offered = 0;
  BlockMask offered_twice = 0;
  for (const BlockIndex parent : EachOf{state.cone.parents}) {
    offered_twice |= offered & qcs_under(parent);
    offered |= qcs_under(parent);
  }
  for (const BlockIndex claim : EachOf{claims}) {
    if ((qcs_under(claim) & ~offered_twice) == 0) return false;
  }
  return true;
}

}  // namespace

void abstract(const ViewEnd& end, AbstractState& state) {
  OptionAbstraction(end, state).abstract_options();
}

BlockMask distinct_parents(const Snapshot& snapshot, const ConeOfInfluence& cone,
                           const Memory& memory) {
  BlockMask linked = cone.targets | only(genesis_index);
  for (const BlockIndex block : EachOf{snapshot.tree.all()}) {
    const auto marks_it = [&](const Memory::Mark& mark) {
      return mark.block == snapshot.blocks[block];
    };
    if (std::ranges::any_of(memory.marks(), marks_it)) linked |= only(block);
  }
  return snapshot.tree.chains(linked);
}

std::size_t most_used_after(const Scope& scope, const ScheduledView& turn) {
  const View left = views_left(scope, turn.view);
  if (left == 0) return max_blocks;
  std::size_t count = 0;
  for (View view = turn.view + 1; view <= turn.view + left; ++view)
    count += used_in(scope, view, possible_leaders(scope, turn, view).some_forge);
  return count;
}

bool can_use_all(const ViewEnd& state, BlockMask claims) {
  return state.cone.views_left != 1 || can_be_last_parent(state, claims) ||
         (state.cone.leaders.some_forge && each_offers_its_own_qc(state, claims));
}

bool can_use_all_from(const ViewEnd& state, const ScheduledView& next, BlockMask claims) {
  if (state.cone.views_left == 1) {
    return next.has_byzantine_leader() ? each_offers_its_own_qc(state, claims)
                                       : can_be_last_parent(state, claims, /*is_guaranteed=*/false);
  }
  const std::size_t most = used_in(state.scope, next.view, next.has_byzantine_leader()) +
                           most_used_after(state.scope, next);
  return std::cmp_less_equal(std::popcount(claims), most);
}

// Whether a claim offers a QC of its own can turn on another that the key drops, so that is no
// ground here.
bool is_sure_to_be_stored(const ViewEnd& state) {
  const BlockMask claims = state.cone.live & ~reported_by(state.replicas);
  if (state.cone.views_left == 1) return claims == 0 || can_be_last_parent(state, claims);
  return std::cmp_less_equal(std::popcount(claims), most_used_after(state.scope, state.turn));
}

}  // namespace beegees::uncertified_blocks
