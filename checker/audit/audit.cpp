#include "checker/audit/audit.hpp"

#include <algorithm>
#include <atomic>

#include "checker/audit/trial.hpp"
#include "checker/support/guard.hpp"
#include "checker/support/thread_pool.hpp"

namespace beegees {
namespace auditing {
namespace {

using Floor = Promises::Floor;

/// `make` is given rules and evidence, and makes the same trial each time.
void play_trial(const Model& rules, Evidence& evidence, const auto& make) {
  constexpr std::size_t leads_per_batch = 4;
  const std::size_t abandoned = evidence.abandoned;
  Trial trial = make(rules, evidence);
  trial.play();
  if (evidence.abandoned == abandoned || evidence.leads.size() == leads_per_batch) return;
  const auto again = [make, regime = evidence.regime](const Model& model) {
    Evidence unused{regime};
    make(model, unused).play();
  };
  evidence.leads.push_back({again, trial.departure});
}

Evidence gather_evidence(const Model& rules, std::size_t replicas, const Limits& limits,
                         std::size_t trials, Regime regime) {
  // Trials are compared with each other within a batch, whose members do not depend on threads.
  std::vector<Evidence> batches(8, {regime});
  const Deadline deadline(limits);
  const bool is_tentative = !regime.has_open_views && !regime.has_restarts;
  std::atomic<bool> is_futile = false;
  ThreadPool(limits.threads).for_each(batches.size(), [&](std::size_t batch) {
    const Impatience impatience;
    Evidence& evidence = batches[batch];
    for (std::size_t i = batch; i < trials && !deadline.has_passed() && !is_futile;
         i += batches.size()) {
      play_trial(rules, evidence, [=](const Model& model, Evidence& into) {
        return Trial(model, replicas, Random(replicas, ~i), into);
      });
      if (regime.has_open_views && i / batches.size() % 2 == 0)
        check_sorting(rules, replicas, Random(i, replicas), evidence);
      if (is_tentative && evidence.shows_open_views()) is_futile = true;
    }
  });
  for (const Evidence& batch : std::span(batches).subspan(1)) batches.front().merge(batch);
  return std::move(batches.front());
}

Assumption statement_of(Floor floor) {
  if (floor == Floor::ranked_reports) return Assumption::floor_of_ranked_reports;
  return floor == Floor::reports ? Assumption::floor_of_reports : Assumption::floor_of_lock;
}

/// The statements that the promises stand for.
std::vector<Assumption> statements_of(const Promises& promises) {
  const bool ranks = promises.parent_floor == Floor::ranked_reports;
  std::vector<Assumption> all;
  if (promises.parent_floor != Floor::none) all.push_back(statement_of(promises.parent_floor));
  if (promises.parent_is_certified) all.push_back(parent_is_certified);
  if (promises.qc_never_regresses) all.push_back(qc_never_regresses);
  if (promises.proposes_once) all.push_back(proposes_once);
  if (promises.leader_is_stateless) all.push_back(leader_is_stateless);
  if (promises.materializes_highest)
    all.push_back(ranks ? materializes_by_rank : materializes_by_view);
  return all;
}

Promises promises_kept(const Evidence& evidence, Floor declared) {
  Promises kept{.parent_is_certified = evidence.confirms(parent_is_certified),
                .qc_never_regresses = evidence.confirms(qc_never_regresses),
                .proposes_once = evidence.confirms(proposes_once)};
  kept.leader_is_stateless = kept.proposes_once && evidence.confirms(leader_is_stateless);
  for (const Floor floor : {declared, Floor::ranked_reports, Floor::reports, Floor::lock}) {
    // A lock limits only votes, so it is a floor only where a parent needs them.
    if (floor == Floor::none || (floor == Floor::lock && !kept.parent_is_certified)) continue;
    if (!evidence.confirms(statement_of(floor))) continue;
    kept.parent_floor = floor;
    break;
  }
  const bool ranks = kept.parent_floor == Floor::ranked_reports;
  kept.materializes_highest =
      evidence.confirms(ranks ? materializes_by_rank : materializes_by_view);
  return kept;
}

}  // namespace
}  // namespace auditing

Audit audit(const Model& model, std::size_t replicas, const Limits& limits, std::size_t trials,
            bool with_restarts) {
  using namespace auditing;
  const Deadline deadline(limits);
  trials = std::max(trials * min_replicas / replicas, trials / 4);
  Evidence evidence = gather_evidence(model.with({}), replicas, limits, trials, {});
  // What a restart breaks is no habit of the protocol, so restarts do not decide this.
  const Regime regime{evidence.shows_open_views(), with_restarts};
  if (regime.has_open_views || regime.has_restarts)
    evidence = gather_evidence(model.with({}), replicas, limits, trials, regime);
  // Rules may die on what no real run can show them, but must not go untested by that.
  const std::size_t played = evidence.of(Assumption::answers).tests;
  if (evidence.abandoned < played / 10 * 9) {
    if (evidence.abandoned > played / 10) {
      trials = trials * played / (played - evidence.abandoned);
      evidence = gather_evidence(model.with({}), replicas, deadline.rest(limits), trials, regime);
    }
    evidence.of(Assumption::answers).refutation.reset();
  }
  if (auto& sorting = evidence.of(Assumption::sorts_by_view);
      !sorting.refutation && evidence.unfinished_sortings.tests > sorting.tests) {
    sorting.refutation = evidence.unfinished_sortings.refutation;
  }

  const Promises& declared = model.protocol->traits().promises;
  Audit result{.assumptions = {.promises = promises_kept(evidence, declared.parent_floor),
                               .has_open_views = regime.has_open_views,
                               .heeded_flaws = evidence.heeded_flaws},
               .trials = evidence.of(Assumption::answers).tests};
  result.leads = std::move(evidence.leads);
  result.is_complete = result.trials == trials;
  result.assumptions.synchronizes_own_views =
      regime.has_open_views && synchronizes_own_views(*model.protocol, replicas);
  if (!model.protocol->summarizes()) result.assumptions.promises.parent_floor = Floor::none;
  auto used = statements_of(result.assumptions.promises);
  const auto use_if_kept = [&](Assumption promise) {
    if (evidence.confirms(promise)) used.push_back(promise);
    return evidence.confirms(promise);
  };
  result.assumptions.only_rank_and_forks = use_if_kept(Assumption::only_rank_and_forks);
  result.assumptions.holds_all_it_heard = use_if_kept(Assumption::holds_all_it_heard);
  // A promise that is kept in another form than the declared one is not broken.
  Promises broken = declared;
  broken.materializes_highest &= !result.assumptions.promises.materializes_highest;
  const auto claimed = statements_of(broken);
  for (const AssumptionInfo& info : all_assumptions()) {
    auto& [tests, refutation] = evidence.of(info.id);
    const bool matters = info.kind != AssumptionInfo::Kind::promise ||
                         std::ranges::count(refutation ? claimed : used, info.id) > 0;
    if (!matters || !regime.uses(info) ||
        (info.has(AssumptionInfo::needs_sketch) && !model.protocol->summarizes()))
      continue;
    result.assumptions.refuted[static_cast<std::size_t>(info.id)] = refutation.has_value();
    result.entries.push_back({&info, tests, std::move(refutation)});
  }
  return result;
}

}  // namespace beegees
