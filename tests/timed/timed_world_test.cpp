#include "checker/timed/timed_world.hpp"

#include <gtest/gtest.h>

#include <map>

#include "checker/model/catalog.hpp"

namespace beegees::timed {
namespace {

using namespace std::chrono_literals;

/// Four BeeGees replicas with Δ = 1 s, on a network that a test scripts.
class TimedCluster : public testing::Test, Environment {
 protected:
  void run_until(Time deadline) {
    while (world.advance(deadline)) {
    }
  }

  /// How long a packet takes, or nothing if it is lost.
  std::function<std::optional<Time>(ReplicaId from, ReplicaId to)> link;
  std::map<std::pair<ReplicaId, View>, Time> gave_up_at;
  std::map<ReplicaId, View> committed;
  Model model = make_model("beegees");
  TimedWorld world{*model.protocol, {}, {}, *this};

 private:
  void observe(ReplicaId replica, const Event& event, const Effects& effects) override {
    const auto* timer = std::get_if<Timer>(&event);
    if (timer != nullptr && timer->kind == Timer::Kind::view) {
      gave_up_at[{replica, timer->view}] = world.now();
    }
    for (const Effect& effect : effects) {
      if (const auto* commit = std::get_if<Commit>(&effect)) {
        committed[replica] = commit->block.view();
      }
    }
  }

  void transmit(ReplicaId from, const ReplicaSet& to, const Packet& packet) override {
    for (const ReplicaId listener : to) {
      if (const auto delay = link(from, listener)) world.post(*delay, {listener}, packet);
    }
  }
};

TEST_F(TimedCluster, AViewTakesTwoDelaysAndNoTimerFires) {
  link = [](ReplicaId, ReplicaId) { return 1s; };
  world.start();
  run_until(19s);
  EXPECT_EQ(world.frontier(), 10U);
  EXPECT_EQ(committed[3], 8U);
  EXPECT_TRUE(gave_up_at.empty());
}

TEST_F(TimedCluster, AMessageThatArrivesAsTheTimerExpiresIsInTime) {
  link = [](ReplicaId, ReplicaId to) { return to == 3 ? 5s + 1us : Time(5s); };
  world.start();
  run_until(6s);
  EXPECT_EQ(gave_up_at, (decltype(gave_up_at){{{3, 1}, 5s}}));
}

TEST_F(TimedCluster, ACrashedLeaderCostsTwoTimeouts) {
  link = [](ReplicaId, ReplicaId) { return 10ms; };
  world.crash(1);
  world.start();
  run_until(11s);
  EXPECT_EQ(gave_up_at.at({0, 1}), 5010ms);
  EXPECT_EQ(gave_up_at.at({0, 2}), 10020ms);
  EXPECT_EQ(committed[0], 3U);
}

TEST_F(TimedCluster, ReplicasGetInStepAfterLosingEverything) {
  // Replica 3 hears nothing while the others run ahead. Then nobody hears anything, and once the
  // network heals, a crash makes replica 3 indispensable.
  link = [&](ReplicaId, ReplicaId to) {
    const bool is_lost = world.now() < 60s ? to == 3 : world.now() < 100s;
    return is_lost ? std::nullopt : std::optional<Time>(100ms);
  };
  world.start();
  run_until(99s);
  const View stuck_at = world.frontier();
  ASSERT_GT(stuck_at, 10U);
  ASSERT_EQ(committed[3], 0U);

  world.crash(0);
  run_until(130s);
  for (const ReplicaId replica : world.live()) EXPECT_GT(committed[replica], stuck_at);
}

}  // namespace
}  // namespace beegees::timed
