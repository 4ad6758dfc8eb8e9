#pragma once

#include <mutex>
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
  void start_search(View bound, double growth);
  /// The search is about to expand the states after view `level`, at time `now`.
  void start_level(std::size_t level, Seconds now);
  void finish_level(Seconds now);
  /// A view has multiplied the states by this, which is the better guess if it is higher.
  void raise_growth(double growth);
  void finish_search();

  /// The time from `now` until a search of `bound` views would end, if `fraction` of the level at
  /// hand is done. There is none until one search has finished.
  std::optional<Seconds> time_until(View bound, double fraction, Seconds now);
  /// How long a search of its own would take.
  Seconds time_for(View bound, double growth) const;
  /// The highest bound `below` the given one that a search of its own should reach in `time`.
  View deepest_within(Seconds time, View below) const;

 private:
  double share_done(double fraction) const;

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
