#include "checker/check/check.hpp"

#include <algorithm>
#include <thread>

#include <fmt/format.h>

#include "checker/check/job.hpp"
#include "checker/engines/views/reductions/unseen_blocks.hpp"
#include "checker/support/machine.hpp"
#include "checker/support/thread_pool.hpp"
#include "traces/input_error.hpp"

namespace beegees {
namespace {

std::size_t thread_count(const Limits& limits, const search::Cluster& cluster,
                         const search::Budget& budget) {
  const std::size_t fair_share =
      within_cpu_quota(std::thread::hardware_concurrency()) / cluster.ranks_here();
  const std::size_t cores = std::clamp<std::size_t>(fair_share, 1, ThreadPool::cores());
  // Each thread has caches that cannot spill.
  constexpr std::size_t budget_per_thread = std::size_t{8} << 20;
  const std::size_t affordable = std::max<std::size_t>(budget.memory() / budget_per_thread, 1);
  return std::min(limits.threads != 0 ? limits.threads : cores, affordable);
}

void validate(const Model& model, const Bounds& bounds, const CheckOptions& options) {
  validate(bounds);
  if (std::ranges::count(model.properties, &synchrony_property()) > 0)
    throw InputError("check assumes synchrony after GST; use fuzz to put it to the test");
  if (options.engine == Engine::messages && options.graph != nullptr)
    throw InputError("--graph needs --engine views");
  if (bounds.replicas > max_searched_replicas) {
    throw InputError(fmt::format("check takes at most {} replicas, not {}; use fuzz",
                                 max_searched_replicas, bounds.replicas));
  }
}

}  // namespace

std::vector<PropertyAudit> property_audits_for(const Model& model, const Bounds& bounds,
                                               Engine engine, const Limits& limits) {
  return audit_properties(model, bounds, {.by_views = engine == Engine::views, .limits = limits});
}

void audit_properties_ahead(const Model& model, const Bounds& bounds, CheckOptions& options) {
  validate(model, bounds, options);
  options.start = Clock::now();
  options.property_audits = std::async(std::launch::deferred, [&] {
    return property_audits_for(model, bounds, options.engine, options.limits);
  });
  options.property_audits.wait();
}

CheckResult check(const Model& model, const Bounds& bounds, const CheckOptions& options) {
  validate(model, bounds, options);
  search::Cluster alone;
  search::Cluster& cluster = options.cluster != nullptr ? *options.cluster : alone;
  search::Budget budget(
      options.limits.max_memory.value_or(available_memory() / 5 * 4 / cluster.ranks_here()),
      options.limits, options.start.value_or(Clock::now()));
  Model audited = model;
  CheckJob job{audited, bounds, options,
               cluster, budget, thread_count(options.limits, cluster, budget)};
  // A drawing shows every step, and not only the first to each state.
  if (options.graph != nullptr) unseen_blocks::turn_off(job.reductions);
  cluster.jointly<InputError>([&] { try_folders(job); });
  return reach_verdicts(job, audited);
}

}  // namespace beegees
