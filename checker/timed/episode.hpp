#pragma once

#include "checker/fuzz/run_observer.hpp"
#include "checker/timed/meter.hpp"
#include "checker/timed/timed_adversary.hpp"

namespace beegees::timed {

/// One simulated run after GST: every message takes δ, and the crashed replicas never start.
class Episode final : private Environment {
 public:
  /// Plays the run until `requests` are committed, or one has waited too long. `model` must outlive
  /// it. With `keep_run`, it keeps every action.
  Episode(const Model& model, const Setup& setup, const Timing& timing, std::size_t requests,
          Random random, bool keep_run = false);

  const Measurements& measurements() const { return meter_.measured; }
  Run run() const { return {world_.setup(), actions_}; }

 private:
  void observe(ReplicaId replica, const Event& event, const Effects& effects) override;
  void transmit(ReplicaId from, const ReplicaSet& to, const Packet& packet) override;
  void note_send(ReplicaId replica, const Event& cause, const Send& send);
  void note_commit(ReplicaId replica, const Event& cause, const Commit& commit);

  const Protocol& protocol_;
  Random random_;
  TimedWorld world_;
  const ReplicaSet honest_ = world_.setup().honest();
  std::vector<Action> actions_;
  fuzzing::RunObserver recorder_{protocol_.traits(), world_.setup().config.replicas, &actions_};
  std::optional<World> untimed_;  // It is costly, and only Byzantine replicas and traces need it.
  std::optional<TimedAdversary> adversary_;
  Meter meter_;
};

}  // namespace beegees::timed
