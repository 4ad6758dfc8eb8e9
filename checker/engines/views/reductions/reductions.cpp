#include "checker/engines/views/reductions/reductions.hpp"

#include <algorithm>

#include "checker/engines/views/reductions/byzantine_stand_in.hpp"
#include "checker/engines/views/reductions/narrow_reads.hpp"
#include "checker/engines/views/reductions/offered_blocks/offered_blocks.hpp"

namespace beegees {

// Each condition is a step of that reduction's argument.
Reductions allowed(const Scope& scope, Reductions wanted) {
  using enum Assumption;
  const Promises& promises = scope.traits.promises;
  const Assumptions& all = scope.assumptions;
  const Reads& reads = scope.reads;
  const bool is_strict = all.hold(quorums_checked, invalid_blocks_ignored, more_signers_do_no_harm);

  wanted.block_summaries &= scope.protocol.summarizes() && !reads.has(Read::details) &&
                            all.hold(sketch_is_complete, outlook_is_complete, views_are_alike);
  const bool summaries = wanted.block_summaries;
  wanted.symmetry &= summaries && all.hold(symmetric) && !reads.has(Read::names);
  wanted.forget_past &= summaries && narrow_reads::leaves_room(reads, wanted) && is_strict &&
                        all.hold(commits_follow_outlook, signatures_are_real);
  wanted.staged_validation &= is_strict && all.hold(flaws_are_staged);
  wanted.leader_inputs &= summaries && promises.proposes_once && is_strict &&
                          all.hold(repeats_ignored, vote_order_is_irrelevant);
  wanted.any_leader &= wanted.symmetry && promises.leader_is_stateless;
  wanted.byzantine_stand_in &=
      summaries && !reads.has(Read::honest_leaders, Read::names) && is_strict &&
      all.hold(repeats_ignored, signatures_are_real, symmetric) && promises.proposes_once &&
      promises.leader_is_stateless && scope.bounds.byzantine > 0 &&
      scope.bounds.leaders.kind == LeaderPolicy::Kind::all;
  const bool seeks_cycles =
      std::ranges::count(scope.model.properties, PropertyKind::recurrence, &Property::kind) > 0;
  wanted.last_view &=
      summaries && (all.hold(one_proposal_per_view) || all.has_open_views) && !seeks_cycles;
  wanted.unseen_blocks &= wanted.forget_past && !seeks_cycles && !all.has_open_views;
  wanted.uncertified_blocks &= wanted.forget_past && wanted.last_view && !reads.has(Read::chains) &&
                               scope.bounds.byzantine > 0 && scope.bounds.crashed < scope.needed &&
                               promises.parent_floor == Promises::Floor::ranked_reports &&
                               promises.qc_never_regresses && promises.materializes_highest &&
                               all.only_rank_and_forks && wanted.leader_inputs;
  wanted.offered_blocks &=
      wanted.uncertified_blocks && all.commits_follow_qc &&
      byzantine_stand_in::pools_votes(scope, wanted) &&
      scope.bounds.replicas - scope.bounds.byzantine <= offered_blocks::most_running_replicas;
  return wanted;
}

}  // namespace beegees
