#pragma once

#include "checker/model/world.hpp"

namespace beegees::fuzzing {

/// Notes what the scheduler steers by, and what a campaign counts.
class RunObserver final : public WorldObserver {
 public:
  /// If there is a `transcript`, each action is appended to it.
  RunObserver(std::size_t replicas, std::vector<Action>* transcript)
      : transcript_(transcript), last_votes_(replicas) {}

  void on_action(const World& world, const Action& action, const Effects& effects) override;

  std::uint64_t events() const { return events_; }
  /// Whether an honest replica has committed a block, honest ones have voted for conflicting
  /// blocks, and a leader that follows the rules has built a QC from New-views.
  SmallVector<bool> milestones() const {
    return {!committed_.is_genesis(), has_forked_, has_materialized_};
  }
  /// Genesis, for a replica that has not voted.
  const Block& last_vote(ReplicaId replica) const { return last_votes_[replica]; }
  /// The highest block that an honest replica has committed.
  const Block& committed() const { return committed_; }
  /// Whether the protocol has been seen to send a message like this to everyone.
  bool is_broadcast(const Event& event) const { return (broadcast_ >> event.index() & 1) != 0; }

 private:
  void note(const World& world, ReplicaId replica, const Send& send);

  std::vector<Action>* transcript_;
  std::uint64_t events_ = 0;
  bool has_forked_ = false;
  bool has_materialized_ = false;
  SmallVector<Block, 8> last_votes_;
  Block highest_vote_;
  Block committed_;
  unsigned broadcast_ = 0;  // a bit for each alternative of `Event`
};

}  // namespace beegees::fuzzing
