// Many a fault takes a view or two more than a search can afford, or a clock. So a check ends with
// random runs that keep all of its bounds but that on views.

#include <algorithm>

#include "checker/check/job.hpp"
#include "checker/fuzz/fuzz.hpp"

namespace beegees {
namespace {

/// A random run wastes views, so a fork of 5 shows far sooner in runs of 12 than of 6.
std::vector<Leg> legs_beyond(const Bounds& bounds) {
  constexpr View views_for_unbounded = 12;
  const auto with_more = [&](View views) {
    Bounds longer = bounds;
    longer.views =
        std::min(bounds.views.value_or(views_for_unbounded), max_fuzz_views - views) + views;
    return longer;
  };
  return {{with_more(8), 0.8},
          {with_more(8), 0.1, true},
          {with_more(20), 0.095},
          {with_more(128), 0.005}};
}

/// Without GST, or without a quorum of honest replicas, nothing brings the replicas in step.
bool owes_synchrony(const Bounds& bounds) {
  return bounds.gst.kind != GstPolicy::Kind::never &&
         bounds.byzantine + bounds.crashed <= Config{bounds.replicas}.tolerated_faults();
}

/// A commit on a block that gets no vote is dated by the last vote, but the run needs that block.
View views_needed_by(const PropertyResult& violation) {
  View views = violation.views;
  for (const Action& action : violation.counterexample.as<Run>().actions) {
    if (const auto* forge = std::get_if<Forge>(&action))
      views = std::max(views, forge->block.view());
  }
  return views;
}

}  // namespace

std::uint64_t usual_long_runs(const Bounds& bounds) {
  constexpr std::uint64_t for_four_replicas = 12'000;
  // The events of a view grow with the replicas, and so does the work on each.
  return for_four_replicas * min_replicas * min_replicas / (bounds.replicas * bounds.replicas);
}

LongRuns look_beyond_bounds(const CheckJob& job, std::vector<const Property*> properties) {
  const bool is_about_gst = std::ranges::any_of(
      properties, [](const Property* property) { return may_need_gst(*property); });
  // Whatever a longer run shows of these, it does not violate them.
  std::erase_if(properties,
                [](const Property* property) { return property->kind != PropertyKind::invariant; });
  const bool judges_synchrony = is_about_gst && owes_synchrony(job.bounds);
  if (properties.empty() && !judges_synchrony) return {};
  LongRuns found = play_long_runs(
      job.model.with(std::move(properties)), legs_beyond(job.bounds),
      {job.options.long_runs, judges_synchrony, job.options.timing, job.focus, job.limits()});
  for (PropertyResult& violation : found.violations) {
    if (has_counterexample(violation) && !violation.is_timing_failure)
      violation.views = views_needed_by(violation);
  }
  return found;
}

}  // namespace beegees
