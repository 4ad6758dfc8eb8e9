#pragma once

#include <optional>
#include <vector>

#include "checker/timed/measurements.hpp"

namespace beegees::timed {

/// A run is given up once a request has waited this many views. It exceeds a round of leaders.
inline constexpr View longest_wait = 400;

/// The measurements of one simulated run, for any kind of replica. A request arrives in each view
/// from the second on.
///
/// A view begins when the one before has had its proposal or its first timeout. So its request
/// reaches the leader in time, and the leader before too late.
class Meter {
 public:
  struct ViewRecord {
    Traffic traffic{.views = 1};
    std::optional<Time> first_timeout{};  ///< In the view before.
    std::optional<Time> proposed_at{};
    bool is_slow = false;
  };

  Meter(std::size_t requests, std::size_t honest_replicas)
      : requests_(requests), honest_replicas_(honest_replicas) {}

  View view() const { return view_; }
  void begin(View view) { view_ = std::max(view_, view); }
  ViewRecord& record_of(View view);

  /// Calls `advance(deadline)` until it returns false, all the requests are committed, or one has
  /// waited too long. `submit` gets the number of each request as it arrives, from 0.
  void play(Time patience, const auto& now, const auto& advance, const auto& submit) {
    Time deadline = patience;
    for (View served = 1; !is_over();) {
      if (view_ > served) {
        served = view_;
        deadline = now() + patience;
        if (pending_.size() == requests_) continue;
        pending_.push_back({view_, now()});
        submit(pending_.size() - 1);
      } else if (!advance(deadline)) {
        break;
      }
    }
    sum_up(now());
  }

  std::size_t arrived() const { return pending_.size(); }
  /// One more honest replica has committed it.
  void count_commit(std::size_t request, View view, Time now);

  Measurements measured{};

 private:
  struct PendingRequest {
    View arrived_in = 0;
    Time arrived_at{};
    View committed_in = 0;
    std::size_t commits = 0;
  };

  bool is_over();
  void sum_up(Time now);

  std::size_t requests_;
  std::size_t honest_replicas_;
  View view_ = 1;
  std::vector<PendingRequest> pending_;
  std::size_t oldest_waiting_ = 0;
  std::map<View, ViewRecord> records_;
};

}  // namespace beegees::timed
