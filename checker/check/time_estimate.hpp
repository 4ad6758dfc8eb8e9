#pragma once

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "checker/support/deadline.hpp"
#include "core/types.hpp"

namespace beegees {

/// Guesses how long searches with rising bounds will take. Each is taken to divide its time among
/// its last levels as the one before did. Any thread may use it.
class TimeEstimate {
 public:
  /// `growth` is the factor by which each further view is expected to multiply the work.
  void start_search(View bound, double growth) {
    const std::scoped_lock lock(mutex_);
    bound_ = bound;
    growth_ = growth;
    level_times_.clear();
    views_left_ = bound;
    level_start_.reset();
    first_share_.reset();
  }

  /// The search is about to expand the states after view `level`, at time `now`.
  void start_level(std::size_t level, Seconds now) {
    const std::scoped_lock lock(mutex_);
    views_left_ = bound_ - level;
    level_start_ = now;
    if (level == 0) first_share_ = 0;
  }

  void finish_level(Seconds now) {
    const std::scoped_lock lock(mutex_);
    if (!level_start_) return;
    // Levels further from the bound take no time to speak of.
    constexpr std::size_t timed_levels = 64;
    if (views_left_ < timed_levels) {
      level_times_.resize(std::max(level_times_.size(), views_left_ + 1));
      level_times_[views_left_] = now - *level_start_;
    }
    level_start_.reset();
  }

  /// A view has multiplied the states by this, which is the better guess if it is higher.
  void raise_growth(double growth) {
    const std::scoped_lock lock(mutex_);
    growth_ = std::max(growth_, growth);
  }

  void finish_search() {
    const std::scoped_lock lock(mutex_);
    finished_bound_ = bound_;
    finished_times_ = level_times_;
  }

  /// The time from `now` until a search of `bound` views would end, if `fraction` of the level at
  /// hand is done. There is none until one search has finished.
  std::optional<Seconds> time_until(View bound, double fraction, Seconds now) {
    const std::scoped_lock lock(mutex_);
    const Seconds last = sum(finished_times_);
    if (last <= Seconds{0}) return std::nullopt;
    const double share = share_done(level_start_ ? fraction : 0);
    if (level_start_ && !first_share_) first_share_ = share;
    const double progress = share - first_share_.value_or(share);
    const Seconds spent = sum(level_times_) + (now - level_start_.value_or(now));

    // Until the search has got somewhere, its own pace says less than the growth so far does.
    constexpr double telling_share = 0.02;
    const double views_added = bound_ - finished_bound_;
    const Seconds whole =
        progress >= telling_share
            ? spent / progress
            : std::max(last * std::pow(growth_, views_added), spent / telling_share);
    const double growth = std::max(growth_, std::pow(whole / last, 1 / views_added));
    const Seconds later = bound > bound_ ? whole * std::pow(growth, bound - bound_) : Seconds{0};
    return whole * (1 - share) + later;
  }

  /// How long a search of its own would take.
  Seconds time_for(View bound, double growth) const {
    const std::scoped_lock lock(mutex_);
    return sum(finished_times_) * std::pow(growth, bound - finished_bound_);
  }

  /// The highest bound `below` the given one that a search of its own should reach in `time`.
  View deepest_within(Seconds time, View below) const {
    const std::scoped_lock lock(mutex_);
    View bound = finished_bound_;
    for (Seconds next = sum(finished_times_) * growth_; next <= time && bound + 1 < below;
         next *= growth_) {
      ++bound;
    }
    return bound;
  }

 private:
  static Seconds sum(std::span<const Seconds> times) {
    return std::reduce(times.begin(), times.end(), Seconds{0});
  }

  double share_done(double fraction) const {
    if (views_left_ >= finished_times_.size()) return 0;
    const Seconds before = sum(std::span(finished_times_).subspan(views_left_ + 1));
    return (before + fraction * finished_times_[views_left_]) / sum(finished_times_);
  }

  mutable std::mutex mutex_;
  View bound_ = 0;
  double growth_ = 1;
  std::vector<Seconds> level_times_;  // of the search at hand, by the views that were left
  std::size_t views_left_ = 0;
  std::optional<Seconds> level_start_;
  std::optional<double> first_share_;  // not 0 in a search that was resumed
  View finished_bound_ = 0;
  std::vector<Seconds> finished_times_;
};

}  // namespace beegees
