#pragma once

#include "checker/timed/conspiracy.hpp"

namespace beegees::timed {

/// One random timed run, in which delays, crashes and Byzantine replicas do their worst. After GST
/// an honest replica's message takes at most δ, and nothing else is promised.
class HostileRun final : private Surroundings {
 public:
  /// Plays the run to its last view. `model` must outlive it.
  HostileRun(const Model& model, const Bounds& bounds, const Timing& timing, Dice dice);

  const Referee& referee() const { return referee_; }

 private:
  /// How the network behaves for a while.
  struct Weather {
    Time until{};
    ReplicaSet slow_senders{};    ///< What they send takes as long as it may.
    ReplicaSet slow_listeners{};  ///< So does what they get.
    Chance jitter{};              ///< A message takes any time, whoever it is between.
    Chance loss{};                ///< Before GST, a slow message is lost.
    Time longest{};               ///< The longest delay before GST.
  };

  void observe(ReplicaId replica, const Event& event, const Effects& effects) override;
  void transmit(ReplicaId from, const ReplicaSet& to, const Packet& packet) override;
  void play(View last_view);
  void approach_gst(View view);
  void change_weather();
  void crash_some();

  Dice dice_;
  Referee referee_;
  TimedWorld world_;
  Conspiracy conspiracy_;
  Weather weather_;
  Time gst_ = never;
};

}  // namespace beegees::timed
