#pragma once

#include "checker/fuzz/run_observer.hpp"
#include "checker/timed/measurements.hpp"
#include "checker/timed/timed_adversary.hpp"

namespace beegees::timed {

/// A run is given up once a request has waited this many views. It exceeds a round of leaders.
inline constexpr View longest_wait = 400;

/// One simulated run after GST: every message takes δ, the crashed replicas never start, and a
/// request arrives in each view from the second on.
///
/// A view begins when the one before has had its proposal or its first timeout. So its request
/// reaches the leader in time, and the leader before too late.
class Episode final : private Environment {
 public:
  /// Plays the run until `requests` are committed, or one has waited too long. `model` must outlive
  /// it. With `keep_run`, it keeps every action.
  Episode(const Model& model, const Setup& setup, const Timing& timing, std::size_t requests,
          Random random, bool keep_run = false);

  const Measurements& measurements() const { return measured_; }
  Run run() const { return {world_.setup(), actions_}; }

 private:
  struct PendingRequest {
    View arrived_in = 0;
    Time arrived_at{};
    View committed_in = 0;
    std::size_t commits = 0;
  };

  struct ViewRecord {
    Traffic traffic{.views = 1};
    std::optional<Time> first_timeout{};
    std::optional<Time> proposed_at{};
    bool is_slow = false;
  };

  void observe(ReplicaId replica, const Event& event, const Effects& effects) override;
  void transmit(ReplicaId from, const ReplicaSet& to, const Packet& packet) override;
  void play();
  bool is_over();
  void note_send(ReplicaId replica, const Event& cause, const Send& send);
  void note_commit(ReplicaId replica, const Event& cause, const Commit& commit);
  void sum_up();
  ViewRecord& record_of(View view);

  const Protocol& protocol_;
  std::size_t requests_;
  Random random_;
  TimedWorld world_;
  const ReplicaSet honest_ = world_.setup().honest();
  const std::size_t honest_count_ = honest_.size();
  std::vector<Action> actions_;
  fuzzing::RunObserver recorder_{world_.setup().config.replicas, &actions_};
  std::optional<World> untimed_;  // It is costly, and only Byzantine replicas and traces need it.
  std::optional<TimedAdversary> adversary_;
  View current_view_ = 1;
  std::vector<PendingRequest> samples_;  // by request
  std::size_t oldest_waiting_ = 0;
  std::vector<ViewRecord> records_;  // by view
  Measurements measured_;
};

}  // namespace beegees::timed
