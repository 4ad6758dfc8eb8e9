// Whole clusters on a network that delivers in order, with nothing but `step`.

#include <map>

#include "checker/model/network.hpp"
#include "tests/core/rig.hpp"

namespace beegees::bg {
namespace {

/// Silent replicas take no part. Timers fire only when no message is in flight.
class Cluster {
 public:
  Cluster(Config config, const ReplicaSet& silent) : config_(std::move(config)) {
    for (const ReplicaId id : ReplicaSet::range(0, config_.replicas) - silent) {
      members_[id].state = Replica::initial(id);
    }
  }

  void broadcast(const Event& event) {
    for (const auto& [id, member] : members_) give(id, event);
  }

  /// Runs until every replica has voted in `view` or left it.
  void run_through(View view) {
    for (int timeouts = 0; timeouts < 100; ++timeouts) {
      network_.deliver_until_quiet(std::bind_front(&Cluster::deliver, this), view);
      if (members_.begin()->second.state.closed() >= view) return;
      broadcast(Timer{Timer::Kind::view, members_.begin()->second.state.view});
    }
    FAIL() << "the cluster is stuck";
  }

  void expect_everywhere(const Batch& log, View committed) const {
    for (const auto& [id, member] : members_) {
      EXPECT_EQ(member.log, log) << "replica " << id;
      EXPECT_EQ(member.state.ledger.head().view(), committed) << "replica " << id;
    }
  }

 private:
  struct Member {
    State state;
    Batch log;
  };

  void deliver(std::size_t /*from*/, const Send& send) {
    for (const auto& [id, member] : members_) {
      if (is_for(send, config_, id)) give(id, arrival_of(send.message));
    }
  }

  void give(ReplicaId id, const Event& event) {
    Member& member = members_.at(id);
    Transition<State> next = Replica{}.step(config_, std::move(member.state), event);
    member.state = std::move(next.state);
    for (const Effect& effect : next.effects) {
      if (const auto* commit = std::get_if<Commit>(&effect)) {
        member.log.insert(member.log.end(), commit->requests.begin(), commit->requests.end());
      }
      if (const auto* send = std::get_if<Send>(&effect))
        network_.post(id, *send, view_of(send->message));
    }
  }

  Config config_;
  std::map<ReplicaId, Member> members_;
  Network network_;
};

class ClusterOfSize : public testing::TestWithParam<std::size_t> {
 protected:
  /// One request fits a block.
  static Cluster start(std::vector<ReplicaId> leaders, const ReplicaSet& silent) {
    const auto is_small = [](const Batch& batch) { return batch.size() <= 1; };
    Cluster cluster({GetParam(), std::move(leaders), is_small}, silent);
    for (const RequestId id : {30U, 10U, 20U, 40U}) cluster.broadcast(Request{id});
    cluster.broadcast(Start{});
    return cluster;
  }

  static std::size_t faults() { return Config{.replicas = GetParam()}.tolerated_faults(); }
};

TEST_P(ClusterOfSize, CommitsTwoViewsBehindOnTheFastPath) {
  Cluster cluster = start({}, {});
  cluster.run_through(5);
  cluster.expect_everywhere({30, 10, 20}, 3);
}

TEST_P(ClusterOfSize, CommitsAlthoughEveryOtherLeaderIsSilent) {
  const auto last = static_cast<ReplicaId>(GetParam() - 1);
  Cluster cluster = start({last, 0}, ReplicaSet::range(0, faults()));
  cluster.run_through(7);
  cluster.expect_everywhere({30, 10}, 3);
}

TEST_P(ClusterOfSize, CommitsNothingWithoutAQuorum) {
  const auto last = static_cast<ReplicaId>(GetParam() - 1);
  Cluster cluster = start({last}, ReplicaSet::range(0, faults() + 1));
  cluster.run_through(5);
  cluster.expect_everywhere({}, 0);
}

INSTANTIATE_TEST_SUITE_P(Replicas, ClusterOfSize, testing::Values(4, 5, 7, 100, max_replicas),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace beegees::bg
