#include "checker/model/healing.hpp"

#include <algorithm>
#include <unordered_set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/model/network.hpp"

namespace beegees {
namespace {

class Healer {
 public:
  Healer(const World& world, std::vector<Input>* transcript)
      : world_(world), transcript_(transcript) {
    result_.views.resize(config_.replicas);
    for (ReplicaId replica = 0; replica < config_.replicas; ++replica)
      actors_.push_back(world.actor(replica));
    for (const ReplicaId replica : honest_) {
      const View timer = actors_[replica].view_timer();
      const View passed = world.synchrony().passed(replica);
      result_.views[replica] = timer != 0 ? timer : passed;
      result_.goal = std::max({result_.goal, timer + 1, passed + 1});
    }
    result_.stuck = honest_;
  }

  Healing run() && {
    for (unsigned round = 0; round < healing_timeouts && !result_.stuck.empty(); ++round) {
      for (const Timer::Kind kind : {Timer::Kind::leader, Timer::Kind::view}) {
        for (const ReplicaId replica : honest_) fire(replica, kind);
        deliver_all();
      }
    }
    return std::move(result_);
  }

 private:
  void fire(ReplicaId replica, Timer::Kind kind) {
    const Actor& actor = actors_[replica];
    const auto views = kind == Timer::Kind::view ? SmallVector<View, 2>{actor.view_timer()}
                                                 : actor.leader_timers();
    for (const View view : views) {
      if (actor.is_armed({kind, view})) give(replica, Timer{kind, view});
    }
  }

  void deliver_all() {
    // The others may go on for ever without a replica that is stuck, and relays may go in circles.
    constexpr View spare_views = 8;
    std::unordered_set<Digest> delivered;
    network_.deliver_until_quiet([&](std::size_t /*from*/, const Send& send) {
      if (result_.stuck.empty() || view_of(send.message) > result_.goal + spare_views ||
          !delivered.insert(digest_of(send.to, send.message)).second)
        return;
      const Event arrival = arrival_of(send.message);
      for (const ReplicaId replica : honest_) {
        if (is_for(send, config_, replica)) give(replica, arrival);
      }
    });
  }

  void give(ReplicaId replica, const Event& event) {
    if (result_.stuck.empty()) return;
    if (transcript_ != nullptr) transcript_->push_back({replica, event});
    Actor& actor = actors_[replica];
    for (Effect& effect : actor.handle(*world_.model().protocol, config_, event)) {
      if (auto* send = std::get_if<Send>(&effect)) network_.post(replica, std::move(*send));
    }
    if (actor.view_timer() != 0) result_.views[replica] = actor.view_timer();
    if (actor.view_timer() >= result_.goal) result_.stuck.erase(replica);
  }

  const World& world_;
  std::vector<Input>* transcript_;
  const Config& config_ = world_.setup().config;
  const ReplicaSet honest_ = world_.setup().honest();
  std::vector<Actor> actors_;
  Network network_;
  Healing result_;
};

}  // namespace

std::string Healing::in_words() const {
  std::vector<std::string> places;
  for (const ReplicaId replica : stuck)
    places.push_back(fmt::format("replica {} is in view {}", replica, views[replica]));
  return fmt::format("the network has healed, yet {} timeouts later {}, short of view {}",
                     healing_timeouts, fmt::join(places, ", "), goal);
}

Healing heal(const World& world, std::vector<Input>* transcript) {
  return Healer(world, transcript).run();
}

}  // namespace beegees
