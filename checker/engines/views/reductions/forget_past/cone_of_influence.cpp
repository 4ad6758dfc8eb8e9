#include "checker/engines/views/reductions/forget_past/cone_of_influence.hpp"

#include <algorithm>

#include "checker/engines/views/reductions/last_view.hpp"
#include "checker/engines/views/reductions/uncertified_blocks.hpp"

namespace beegees {
namespace {

using Floor = Promises::Floor;

/// The blocks that are in the masks of at least `count` replicas.
template <class MaskOf>
BlockMask shared_by(std::size_t count, std::span<const AbstractReplica> replicas, MaskOf mask_of) {
  std::array<BlockMask, max_searched_replicas + 1> at_least;
  at_least[0] = ~BlockMask{0};
  if (count > replicas.size()) return 0;
  for (std::size_t seen = 0; seen < replicas.size(); ++seen) {
    const BlockMask mask = mask_of(replicas[seen]);
    at_least[seen + 1] = 0;
    for (std::size_t k = std::min(count, seen + 1); k > 0; --k)
      at_least[k] |= at_least[k - 1] & mask;
  }
  return at_least[count];
}

// Reports and locks only rise, so a parent that is too low now is too low for good.
Rank lowest_parent(const Scope& scope, const BlockTree& tree,
                   std::span<const AbstractReplica> replicas) {
  const Floor floor = scope.traits.promises.parent_floor;
  const std::size_t place = floor == Floor::lock ? 1 : scope.needed;
  if (floor == Floor::none || place == 0) return 0;
  // Such a floor only keeps a block from getting votes. It can be valid all the same.
  if ((floor == Floor::lock || scope.has_open_views()) && scope.reads.has(Read::forged_proposals))
    return 0;
  std::array<Rank, max_searched_replicas> ranks;
  for (std::size_t i = 0; i < replicas.size(); ++i) {
    const Rank rank =
        rank_of(scope, tree, floor == Floor::lock ? replicas[i].lock : replicas[i].reported);
    std::size_t at = i;
    for (; at > 0 && ranks[at - 1] > rank; --at) ranks[at] = ranks[at - 1];
    ranks[at] = rank;
  }
  return ranks[place - 1];
}

PossibleLeaders leaders_to_come(const Scope& scope, const ScheduledView& turn) {
  // A leader that counts one sender twice can make QCs that are not `open`.
  if (!last_view::one_view_left(scope, turn.view) ||
      !scope.assumptions.hold(Assumption::repeats_ignored)) {
    return {scope.has_honest_leaders, scope.bounds.byzantine > 0};
  }
  return possible_leaders(scope, turn, turn.view + 1);
}

}  // namespace

ConeOfInfluence::ConeOfInfluence(const Scope& scope, const BlockTree& tree,
                                 std::span<const AbstractReplica> replicas,
                                 const ScheduledView& turn)
    : one_view_left(last_view::one_view_left(scope, turn.view)),
      views_left(uncertified_blocks::views_left(scope, turn.view)),
      leaders(leaders_to_come(scope, turn)) {
  const auto support = [&](const AbstractReplica& replica) {
    return supported_by(scope, tree, replica);
  };
  const auto vouches = [&](const AbstractReplica& replica) {
    return vouched_by(scope, tree, replica);
  };
  current = tree.from_view(turn.view);
  certifiable = (shared_by(scope.needed, replicas, support) & tree.all()) | only(genesis_index);
  if (scope.has_open_views()) {
    for (const BlockIndex block : EachOf{tree.all()}) shown |= only(tree[block].certified);
    shown &= ~only(genesis_index);
    late = scope.bounds.byzantine > 0 ? shown | certifiable : shown;
  }
  if (!forget_past::applies(scope)) {
    live = parents = spanned = open = tree.all();
    targets = certifiable;
    return;
  }

  const Promises& promises = scope.traits.promises;
  const bool has_adversary = scope.bounds.byzantine > 0;
  const Rank floor = lowest_parent(scope, tree, replicas);
  const BlockMask reported = reported_by(replicas);
  // Without an adversary, a block returns only through a report or a fresh QC.
  live = tree.from_view(static_cast<View>(floor >> rank_shift)) &
         (has_adversary ? tree.all() : reported | (current & certifiable) | shown);
  const BlockMask usable = promises.parent_is_certified ? live & certifiable : live;

  BlockMask inherited = 0;
  for (const BlockIndex block : EachOf{usable}) {
    if (rank_of(scope, tree, block) < floor) continue;
    const BlockIndex certified = tree[block].certified;
    parents |= only(block);
    inherited |= only(certified);
    spanned |=
        promises.qc_never_regresses ? tree.chain(block) & ~tree.chain(certified) : tree.all();
  }
  // A block that no rule can use may still be reported as a rival.
  if (!scope.reads.has(Read::rivals)) live = one_view_left ? parents : usable;
  if (promises.parent_is_certified) {
    targets = parents;
    return;
  }

  // Where votes count for ancestors, tomorrow's votes can certify a block that lacks them today.
  const bool support_grows = scope.traits.counts_descendant_votes && views_left != 1;
  BlockMask candidates = support_grows ? spanned : spanned & certifiable;
  if (support_grows && !has_adversary && promises.materializes_highest) {
    candidates &= with_forks(tree, reported);
  }
  open = support_grows ? candidates : candidates & shared_by(scope.needed, replicas, vouches);
  if (!leaders.some_run_step) open = 0;
  const bool reports_qcs = scope.traits.reported == Traits::Reported::highest_qc;
  if (reports_qcs) inherited |= reported;
  // The adversary's QCs get into a block through its own leader, or in a New-view that carries one.
  const bool forges_qcs = leaders.some_forge || (has_adversary && reports_qcs);
  targets = inherited | (forges_qcs ? candidates : open | (candidates & current));
}

}  // namespace beegees
