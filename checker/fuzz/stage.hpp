#pragma once

#include "checker/world/world.hpp"

namespace beegees::fuzzing {

/// What came to pass in a run.
struct Highlights {
  bool committed = false;
  bool forked = false;
  bool materialized = false;
  std::uint32_t events = 0;
};

/// A world that takes suggestions: it drops the actions that the model forbids, and takes notes on
/// the others.
class Stage {
 public:
  /// If there is a `transcript`, each action that happens is appended to it.
  Stage(const Model& model, const Setup& setup, std::vector<Action>* transcript);

  /// Returns whether the action happened.
  bool attempt(const Action& action);

  const World& world() const { return world_; }
  const Highlights& highlights() const { return highlights_; }
  /// Genesis, for a replica that has not voted.
  const Block& last_vote(ReplicaId replica) const { return last_votes_[replica]; }
  /// The highest block that an honest replica has committed.
  const Block& committed() const { return committed_; }
  /// Whether the protocol has been seen to send a message like this to everyone.
  bool is_broadcast(const Event& event) const { return (broadcast_ >> event.index() & 1) != 0; }

 private:
  void note(ReplicaId replica, const Send& send);

  World world_;
  std::vector<Action>* transcript_;
  Highlights highlights_;
  SmallVector<Block, 8> last_votes_;
  Block highest_vote_;
  Block committed_;
  unsigned broadcast_ = 0;  // a bit for each alternative of `Event`
};

}  // namespace beegees::fuzzing
