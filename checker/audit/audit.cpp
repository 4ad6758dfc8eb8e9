#include "checker/audit/audit.hpp"

#include <algorithm>
#include <atomic>
#include <limits>

#include "checker/audit/fast_forward.hpp"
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

/// Whether the trials stay within the bounds, or are as long as they come.
enum class Round { free, confined };

Stretch stretch_for(const Model& rules, const Regime& regime, Round round, Random& random) {
  using enum Quantity;
  constexpr std::array quantities{view,        view,        gap,    timeouts, chain, uncommitted,
                                  uncommitted, replicas,    batch,  batch,    flood, requests,
                                  views_ahead, views_ahead, blocks, restarts, signer};
  constexpr std::uint32_t thrift = 4;
  Stretch stretch = draw_stretch(random, quantities, thrift);
  if (!regime.has_restarts && !rules.protocol->defines_restart()) stretch[restarts] = 0;
  for (const Quantity far : {view, gap})
    stretch[far] = at_most(regime.affordable_view, stretch[far]);
  if (round == Round::free) return stretch;
  stretch[replicas] = stretch[restarts] = 0;
  for (const Quantity lengthening : {view, gap, timeouts, chain, uncommitted})
    stretch[lengthening] %= regime.last_view();
  return stretch;
}

Evidence play_round(const Model& rules, const Limits& limits, std::size_t trials,
                    const Regime& regime, Round round) {
  // Trials are compared with each other within a batch, whose members do not depend on threads.
  std::vector<Evidence> batches(8, {regime});
  const Deadline deadline(limits);
  const std::size_t replicas = regime.bounds.replicas;
  const bool is_tentative = !regime.has_open_views && !regime.has_restarts;
  const bool is_confined = round == Round::confined;
  std::atomic<bool> is_futile = false;
  ThreadPool(limits.threads).for_each(batches.size(), [&](std::size_t batch) {
    const Impatience impatience;
    Evidence& evidence = batches[batch];
    const auto play = [&](const Random& random, const Stretch& stretch) {
      play_trial(rules, evidence, [=](const Model& model, Evidence& into) {
        return Trial(model, random, into, stretch, is_confined);
      });
    };
    for (std::size_t i = batch; i < trials && !is_futile; i += batches.size()) {
      evidence.is_complete = !deadline.has_passed();
      if (!evidence.is_complete) return;
      const std::size_t turn = i / batches.size();
      const std::size_t number = is_confined ? trials + i : i;
      play(Random(replicas, ~number), {});
      if (regime.has_open_views && turn % 2 == 0)
        check_sorting(rules, replicas, Random(number, replicas), evidence);
      Random random(~replicas, number);
      if (turn % 6 == 5) {
        const Stretch stretch = stretch_for(rules, regime, round, random);
        play(random, stretch);
      } else if (turn % 3 == 1 && rules.protocol->summarizes()) {
        check_view_numbers(rules, random, is_confined ? regime.last_view() : regime.affordable_view,
                           evidence);
      }
      if (is_tentative && evidence.shows_open_views()) is_futile = true;
    }
  });
  for (const Evidence& batch : std::span(batches).subspan(1)) batches.front().merge(batch);
  return std::move(batches.front());
}

// What failed only in a late view, or after many restarts, may just be rare before. So it gets more
// trials that spend all their time there.
Evidence gather_evidence(const Model& rules, const Limits& limits, std::size_t trials,
                         const Regime& regime) {
  const Deadline deadline(limits);
  Evidence evidence = play_round(rules, limits, trials, regime, Round::free);
  const auto is_in_doubt = [&](const Evidence::Record& record) {
    if (record.refutation || !record.beyond_bounds) return false;
    const Place::Kind kind = record.beyond_bounds->place.kind;
    return kind == Place::Kind::later_view ||
           (kind == Place::Kind::more_restarts && regime.has_restarts);
  };
  const bool is_futile = !regime.has_restarts && evidence.shows_open_views();
  if (is_futile || std::ranges::none_of(evidence.records, is_in_doubt)) return evidence;
  evidence.merge(play_round(rules, deadline.rest(limits), 4 * trials, regime, Round::confined));
  return evidence;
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

const AuditedAssumption* Audit::failing_in_later_views() const {
  const auto found = std::ranges::find_if(entries, [](const AuditedAssumption& entry) {
    return entry.beyond_bounds && entry.beyond_bounds->place.kind == Place::Kind::later_view;
  });
  return found != entries.end() ? &*found : nullptr;
}

Audit audit(const Model& model, std::size_t replicas, const Limits& limits, std::size_t trials,
            bool with_restarts) {
  constexpr auto any = std::numeric_limits<std::size_t>::max();
  return audit(model,
               {.replicas = replicas,
                .views = std::nullopt,
                .equivocations = any,
                .restarts = with_restarts ? any : 0},
               limits, trials);
}

Audit audit(const Model& model, const Bounds& bounds, const Limits& limits, std::size_t trials) {
  using namespace auditing;
  const Deadline deadline(limits);
  const std::size_t replicas = bounds.replicas;
  trials = std::max(trials * min_replicas / replicas, trials / 4);
  const View affordable = affordable_view(model.with({}));
  Evidence evidence = gather_evidence(model.with({}), limits, trials, {bounds, affordable});
  // What a restart breaks is no habit of the protocol, so restarts do not decide this.
  const Regime regime{bounds, affordable, evidence.shows_open_views(), bounds.restarts > 0};
  if (regime.has_open_views || regime.has_restarts)
    evidence = gather_evidence(model.with({}), limits, trials, regime);
  // Rules may die on what no real run can show them, but must not go untested by that.
  const std::size_t played = evidence.of(Assumption::answers).tests;
  if (evidence.abandoned < played / 10 * 9) {
    if (evidence.abandoned > played / 10) {
      trials = trials * played / (played - evidence.abandoned);
      evidence = gather_evidence(model.with({}), deadline.rest(limits), trials, regime);
    }
    evidence.of(Assumption::answers).refutation.reset();
  }
  evidence.of(Assumption::answers).beyond_bounds.reset();
  if (auto& sorting = evidence.of(Assumption::sorts_by_view);
      !sorting.refutation && evidence.unfinished_sortings.tests > sorting.tests) {
    sorting.refutation = evidence.unfinished_sortings.refutation;
  }

  const Promises& declared = model.protocol->traits().promises;
  Audit result{.assumptions = {.promises = promises_kept(evidence, declared.parent_floor),
                               .has_open_views = regime.has_open_views,
                               .order_matters = evidence.order_matters,
                               .heeded_flaws = evidence.heeded_flaws},
               .trials = evidence.of(Assumption::answers).tests,
               .is_complete = evidence.is_complete,
               .leads = std::move(evidence.leads),
               .reached = evidence.ranges};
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
  result.assumptions.commits_follow_qc = use_if_kept(Assumption::commits_follow_qc);
  // A promise that is kept in another form than the declared one is not broken.
  Promises broken = declared;
  broken.materializes_highest &= !result.assumptions.promises.materializes_highest;
  const auto claimed = statements_of(broken);
  for (const AssumptionInfo& info : all_assumptions()) {
    auto& [tests, refutation, beyond_bounds] = evidence.of(info.id);
    const bool matters = info.kind != AssumptionInfo::Kind::promise ||
                         std::ranges::count(refutation ? claimed : used, info.id) > 0;
    if (!matters || !regime.uses(info) ||
        (info.has(AssumptionInfo::needs_sketch) && !model.protocol->summarizes()))
      continue;
    result.assumptions.refuted[static_cast<std::size_t>(info.id)] = refutation.has_value();
    if (refutation) beyond_bounds.reset();
    result.entries.push_back({&info, tests, std::move(refutation), std::move(beyond_bounds)});
  }
  return result;
}

}  // namespace beegees
