// A search is cheapest near its bound. So one that is cut short on its way to a deep bound has
// settled fewer views than a search for a lower bound would have in that time. The lower bounds are
// therefore searched first, as far as that adds little. They also show how long the rest will take.

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "checker/check/job.hpp"
#include "checker/check/time_estimate.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// Up to so many transitions, a search costs less than the audit does.
constexpr std::uint64_t small_search = 50'000;
constexpr Seconds long_search = std::chrono::hours(1);

/// The bounds that lead up to `last`. They follow from counts and not from times, so they are the
/// same on every rank and in every run.
class RisingBounds {
 public:
  explicit RisingBounds(View last) : last_(last), bound_(std::min<View>(last, 2)) {}

  View bound() const { return bound_; }
  bool is_last() const { return bound_ == last_; }
  /// By how much the last views have each multiplied the work.
  double growth() const { return growth_; }

  /// Goes on from a search that took so many `transitions`.
  void advance(std::uint64_t transitions) {
    // If each search costs so many times the one before, all before the last add a fifth to it.
    constexpr double least_factor = 6;
    const double work = std::max(static_cast<double>(transitions), work_);
    growth_ = std::pow(work / std::exchange(work_, work), 1.0 / (bound_ - previous_));
    previous_ = bound_;
    View step = 1;
    while (step < bound_ && std::pow(growth_, step) < least_factor) ++step;
    bound_ = (last_ - bound_) / 2 < step ? last_ : bound_ + step;
  }
  void skip_to_last() { bound_ = last_; }

 private:
  View last_;
  View bound_;
  View previous_ = 0;
  double work_ = 1;
  double growth_ = 1;
};

std::string ways_to_shrink(const Bounds& bounds, View quick_bound) {
  std::vector<std::string> flags{fmt::format("--views {}", quick_bound)};
  if (bounds.replicas > min_replicas) flags.push_back(fmt::format("--replicas {}", min_replicas));
  if (bounds.leaders.kind == LeaderPolicy::Kind::all ||
      bounds.leaders.kind == LeaderPolicy::Kind::rotating) {
    flags.emplace_back("--leaders round-robin");
  }
  if (bounds.gst.kind != GstPolicy::Kind::fixed || bounds.gst.view > 1)
    flags.emplace_back("--gst 1");
  if (bounds.byzantine > 0 && bounds.equivocations > 1) flags.emplace_back("--equivocations 1");
  return list_in_words(flags);
}

class Deepening {
 public:
  Deepening(const CheckJob& job, const Bounds& bounds, const SearchControl& control)
      : job_(job), bounds_(bounds), control_(control) {}

  SearchOutcome run() && {
    // Elsewhere no key depends on the bound, so a lower one settles nothing sooner.
    if (job_.options.engine != Engine::views || !bounds_of_keys(job_, bounds_).views)
      return search(bounds_.views);
    for (RisingBounds rising(*bounds_.views);;) {
      estimate_.start_search(rising.bound(), rising.growth());
      SearchOutcome outcome = search(rising.bound());
      const CheckResult& result = outcome.result;
      const bool is_all_violated = std::ranges::all_of(result.results, has_counterexample);
      if (rising.is_last() || (result.views < rising.bound() && !is_all_violated))
        return with_what_is_settled(std::move(outcome));
      // A small search goes on to the bound, so that it reports the same with a checkpoint.
      if (is_all_violated && result.transitions > small_search && !job_.options.checkpoint)
        return outcome;

      estimate_.finish_search();
      rising.advance(result.transitions);
      if (is_all_violated || result.closed || delays_checkpoint(rising)) rising.skip_to_last();
      settled_ = std::move(outcome.result);
    }
  }

 private:
  SearchOutcome search(std::optional<View> views) {
    Bounds bounds = bounds_;
    bound_ = bounds.views = views;
    SearchOutcome outcome =
        search_exhaustively(job_, bounds,
                            {.is_saved = views == bounds_.views,
                             .on_progress = std::bind_front(&Deepening::report, this),
                             .before_level = std::bind_front(&Deepening::start_level, this)});
    estimate_.finish_level(job_.budget.elapsed());
    return outcome;
  }

  /// No checkpoint holds the lower bounds, so they must leave most of each run to the last.
  bool delays_checkpoint(const RisingBounds& rising) const {
    const CheckOptions& options = job_.options;
    if (!options.checkpoint) return false;
    const Seconds allowance =
        std::min(options.limits.max_time.value_or(Seconds::max()), options.checkpoint_interval) /
        10;
    return job_.cluster.on_any_rank(estimate_.time_for(rising.bound(), rising.growth()) >
                                    allowance);
  }

  SearchOutcome with_what_is_settled(SearchOutcome outcome) {
    CheckResult& result = outcome.result;
    if (result.cut_short.empty() || result.views == bounds_.views) return outcome;
    result.views = std::max(result.views, settled_.views);
    for (std::size_t i = 0; i < settled_.results.size(); ++i) {
      const Property& property = *job_.model.properties[i];
      PropertyResult& own = result.results[i];
      if (is_shown_by_run(own, property)) continue;
      own = is_shown_by_run(settled_.results[i], property)
                ? std::move(settled_.results[i])
                : result_of(property, {.tests = std::max(own.tests, settled_.results[i].tests)},
                            Extent::cut_short, result.views);
    }
    return outcome;
  }

  void start_level(std::span<const std::uint64_t> level_sizes, std::size_t horizon) {
    estimate_.finish_level(job_.budget.elapsed());
    const std::size_t level = level_sizes.size() - 1;
    if (level > 0) forecast(level, level_sizes[level - 1], level_sizes[level], horizon);
    estimate_.start_level(level, job_.budget.elapsed());
  }

  void forecast(std::size_t level, std::uint64_t before, std::uint64_t size, std::size_t horizon) {
    // The first few levels grow at rates that say little.
    constexpr std::uint64_t wide = 2'000;
    const bool is_near_bound = bound_ && level + horizon >= *bound_;
    const auto states = static_cast<double>(size);
    const double growth = states / static_cast<double>(before);
    if (!is_near_bound) estimate_.raise_growth(growth);
    if (size < wide || !control_.on_forecast) return;
    if (!is_near_bound) {
      // A level near the bound holds about a quarter of what a full one would.
      const std::size_t views = bounds_.views ? *bounds_.views - horizon - level : 1;
      control_.on_forecast(states * std::pow(growth, views) * static_cast<double>(horizon) / 4);
    } else if (bound_ == bounds_.views && level + 1 != bound_) {
      // Where this level has grown fast, so will the next.
      control_.on_forecast(states * std::max(static_cast<double>(horizon), growth / 8));
    }
  }

  void report(search::Progress progress) {
    const Seconds now = job_.budget.elapsed();
    if (control_.patience && now >= *control_.patience) {
      job_.budget.halt(
          "the search is long, and cannot change the exit code; give --max-time to let it go on");
    }
    if (bound_ != bounds_.views) progress.lower_bound = bound_;
    progress.time_left = estimate_.time_until(bounds_.views.value_or(0), progress.fraction, now);
    if (progress.time_left) warn_if_long(*progress.time_left, now);
    if (job_.options.on_progress) job_.options.on_progress(progress);
  }

  void warn_if_long(Seconds left, Seconds now) {
    // The guess gets better for a while.
    const Seconds due =
        std::min(Seconds{10}, job_.options.limits.max_time.value_or(Seconds::max()) / 2);
    if (left < long_search || now < due || control_.patience || std::exchange(has_warned_, true))
      return;
    const View quick = estimate_.deepest_within(long_search / 6, bounds_.views.value_or(0));
    job_.warn(fmt::format("at this rate the search will take {}; each of {} would shrink it",
                          rough_time_in_words(left), ways_to_shrink(bounds_, quick)));
  }

  const CheckJob& job_;
  const Bounds& bounds_;
  const SearchControl& control_;
  std::optional<View> bound_;  // of the search at hand
  CheckResult settled_;        // the last search that finished
  TimeEstimate estimate_;
  bool has_warned_ = false;
};

}  // namespace

SearchOutcome search_deepening(const CheckJob& job, const Bounds& bounds,
                               const SearchControl& control) {
  return Deepening(job, bounds, control).run();
}

}  // namespace beegees
