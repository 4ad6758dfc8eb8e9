#pragma once

#include <queue>
#include <tuple>

#include "checker/model/actor.hpp"
#include "checker/timed/timing.hpp"
#include "core/synchronizer/synchronizer.hpp"
#include "properties/setup.hpp"

namespace beegees::timed {

using synchronizer::Wish;

/// What travels: a message, as the event of its arrival, or a wish. Recipients share one copy.
using Packet = std::shared_ptr<const std::variant<Event, Wish>>;

inline Packet packet_of(const Message& message) {
  return std::make_shared<Packet::element_type>(arrival_of(message));
}
inline Packet packet_of(const Wish& wish) { return std::make_shared<Packet::element_type>(wish); }

/// Everything outside the running replicas: the network, the clients and the Byzantine replicas.
class Environment {
 public:
  virtual ~Environment() = default;

  /// A replica has taken a step. Nothing that it sent has left yet.
  virtual void observe(ReplicaId replica, const Event& event, const Effects& effects) = 0;
  /// Decides whether and when the packet arrives, by calling `TimedWorld::post`.
  virtual void transmit(ReplicaId from, const ReplicaSet& to, const Packet& packet) = 0;
};

/// Replicas with real timers and a clock. Each has a synchronizer in front of it, unless it
/// synchronizes its own views. The world knows nothing of GST, and assumes nothing about views: a
/// timer expires when its time is up.
class TimedWorld {
 public:
  /// `protocol` and `environment` must outlive the world. `setup.gst` is ignored.
  TimedWorld(const Protocol& protocol, Setup setup, const Timing& timing, Environment& environment);

  /// Starts the replicas that are neither Byzantine nor crashed already.
  void start();
  /// Moves the clock to the next arrival or expiry and carries it out, unless that is later than
  /// `deadline`. At one instant, arrivals come before expiries.
  bool advance(Time deadline);

  void post(Time delay, const ReplicaSet& to, Packet packet);
  /// Gives a client's request to every live replica, at once.
  void submit(RequestId request);
  /// The replica loses its timers, and what its protocol does not keep. Its synchronizer lives on.
  void restart(ReplicaId replica) { step_replica(replica, Start{}); }
  void crash(ReplicaId replica) { live_.erase(replica); }

  Time now() const { return now_; }
  const Setup& setup() const { return setup_; }
  const Timing& timing() const { return timing_; }
  const ReplicaSet& live() const { return live_; }
  /// The highest view that a running replica has proposed in, voted in or asked to enter.
  View frontier() const { return frontier_; }

 private:
  struct Host {
    Actor actor;
    synchronizer::State synchronizer;
    std::uint64_t alarm = 0;  ///< The `Entry::order` of the alarm that is set.
  };

  struct Arrival {
    ReplicaSet to;
    Packet packet;
  };
  struct Alarm {
    ReplicaId replica;
  };
  struct LeaderTimeout {
    ReplicaId replica;
    Timer timer;
  };
  using TimedEvent = std::variant<Arrival, Alarm, LeaderTimeout>;

  struct Entry {
    Time at;
    std::uint64_t order;
    TimedEvent event;

    auto key() const { return std::tuple(at, !std::holds_alternative<Arrival>(event), order); }
    bool operator>(const Entry& other) const { return key() > other.key(); }
  };

  std::uint64_t schedule(Time delay, TimedEvent event);
  void deliver(const Arrival& arrival);
  void ring(ReplicaId replica);
  void step_replica(ReplicaId replica, const Event& event);
  void step_synchronizer(ReplicaId replica, const synchronizer::Event& event);
  void send(ReplicaId replica, const Send& send);
  void expire(ReplicaId replica, const Timer& timer);

  const Protocol* protocol_;
  Setup setup_;
  Timing timing_;
  std::optional<synchronizer::Synchronizer> synchronizer_;
  Environment* environment_;
  ReplicaSet everyone_;
  ReplicaSet live_;
  std::vector<Host> hosts_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::uint64_t scheduled_ = 0;
  Time now_{};
  View frontier_ = 0;
};

}  // namespace beegees::timed
