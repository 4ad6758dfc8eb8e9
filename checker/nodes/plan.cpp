#include "checker/nodes/plan.hpp"

#include <fmt/format.h>

#include "traces/input_error.hpp"

namespace beegees::nodes {
namespace {

std::size_t least_faulty(const Scope& scope) { return scope.byzantine.value_or(0) + scope.crashed; }

/// `chosen`, and the lightest of `others` until they are so many.
ReplicaSet with_lightest(const Cluster& cluster, ReplicaSet chosen, const ReplicaSet& others,
                         std::size_t count) {
  std::vector<ReplicaId> ids(others.begin(), others.end());
  std::ranges::stable_sort(ids, {}, [&](ReplicaId id) { return cluster.weights[id]; });
  for (const ReplicaId id : ids) {
    if (chosen.size() < count) chosen.insert(id);
  }
  return chosen;
}

Cluster without_faults(const Scope& scope) {
  return {{.config = {.replicas = scope.weights.size()}}, scope.weights, scope.progress_time};
}

void draw_faults(const Scope& scope, Random& random, Cluster& cluster) {
  ReplicaSet candidates = cluster.everyone();
  if (!scope.leaders.list.empty()) candidates.erase(random.pick(scope.leaders.list));
  const std::size_t least = least_faulty(scope);
  const std::size_t most = scope.byzantine || scope.crashed > 0 ? least : cluster.replicas();
  const bool is_tolerable = cluster.can_be_faulty(with_lightest(cluster, {}, candidates, least));

  std::vector<ReplicaId> order(candidates.begin(), candidates.end());
  random.shuffle(order);
  ReplicaSet faulty;
  for (const ReplicaId id : order) {
    candidates.erase(id);
    const ReplicaSet more = faulty | ReplicaSet{id};
    const bool fits = cluster.can_be_faulty(with_lightest(cluster, more, candidates, least));
    if (more.size() > most || (is_tolerable && !fits)) continue;
    (faulty.size() < scope.crashed ? cluster.setup.crashed : cluster.setup.byzantine).insert(id);
    faulty = more;
  }
}

std::vector<ReplicaId> draw_leaders(const Scope& scope, const Setup& setup, Random& random) {
  const ReplicaSet everyone = ReplicaSet::range(0, scope.weights.size());
  if (scope.leaders.kind == LeaderPolicy::Kind::list) return scope.leaders.list;
  if (scope.leaders.kind == LeaderPolicy::Kind::round_robin)
    return {everyone.begin(), everyone.end()};

  // Many protocols commit only under several honest leaders in a row, so the list ends in those.
  constexpr View any_leaders = 8;
  constexpr View honest_leaders = 6;
  // A Byzantine leader is on both sides of a partition.
  const Chance byzantine =
      random.pick(std::array{Chance::never, Chance::sometimes, Chance::half, Chance::mostly});
  std::vector<ReplicaId> leaders;
  for (View view = 1; view <= any_leaders + honest_leaders; ++view) {
    ReplicaSet allowed =
        scope.leaders.candidates(everyone.size(), view, leaders.empty() ? 0 : leaders.back());
    if (view == any_leaders + honest_leaders && scope.leaders.kind == LeaderPolicy::Kind::rotating)
      allowed.erase(leaders.front());
    const ReplicaSet wanted = allowed & (view > any_leaders       ? setup.honest()
                                         : random.flip(byzantine) ? setup.byzantine
                                                                  : everyone);
    leaders.push_back(random.pick(wanted.empty() ? allowed : wanted));
  }
  return leaders;
}

}  // namespace

bool Scope::is_tolerable() const {
  const Cluster cluster = without_faults(*this);
  return cluster.can_be_faulty(with_lightest(cluster, {}, cluster.everyone(), least_faulty(*this)));
}

void validate(const Scope& scope) {
  if (scope.weights.size() < min_replicas || scope.weights.size() > max_replicas) {
    throw InputError(fmt::format("--weights needs from {} to {} replicas, not {}", min_replicas,
                                 max_replicas, scope.weights.size()));
  }
  validate(Bounds{.replicas = scope.weights.size(),
                  .byzantine = scope.byzantine.value_or(0),
                  .crashed = scope.crashed,
                  .views = scope.views,
                  .leaders = scope.leaders});
}

Cluster draw_cluster(const Scope& scope, Random& random) {
  Cluster cluster = without_faults(scope);
  draw_faults(scope, random, cluster);
  cluster.setup.config.leaders = draw_leaders(scope, cluster.setup, random);
  return cluster;
}

}  // namespace beegees::nodes
