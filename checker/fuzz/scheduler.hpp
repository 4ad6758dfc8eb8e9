#pragma once

#include "checker/adversary/adversary.hpp"
#include "checker/fuzz/run_observer.hpp"
#include "checker/fuzz/run_plan.hpp"

namespace beegees::fuzzing {

/// Plays the network and the timers of one run. It goes view by view and one message at a time:
/// votes, timeouts and New-views, then proposals. Whatever is not delivered in its turn stays in
/// the world's signatures, and may come out of turn after any later event, more than once, or
/// never.
class Scheduler {
 public:
  /// `model`, `bounds` and `plan` must outlive the scheduler.
  Scheduler(const Model& model, const Bounds& bounds, const RunPlan& plan,
            std::vector<Action>* transcript = nullptr);
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  /// Plays the next view of the plan. Returns false if there is none.
  bool play_view();

  View view() const { return view_; }
  const World& world() const { return world_; }
  const RunObserver& observer() const { return observer_; }

 private:
  using Order = SmallVector<ReplicaId, 8>;

  // scheduler.cpp: what happens in its turn.
  void deliver_votes();
  void deliver_votes_once();
  void deliver_new_views();
  void forge_blocks();
  std::optional<Block> forge_block(Adversary::ViewChange path, const Block* parent);
  Block next_branch();
  void deliver_proposals();
  bool holds_back(ReplicaId replica, const Block& block);
  void deliver_held_back();
  void deliver_vote_early(ReplicaId replica, const Block& block);
  void end_view();
  void crash_some();
  void restart_maybe(ReplicaId replica);
  bool send_to_leader(ReplicaId sender, const Action& delivery);
  void time_out(ReplicaId replica, View view);
  void act(const Action& action);
  Order order_by(const ReplicaSet& replicas, Preference preference);
  std::size_t audience_size(const Order& listeners);
  bool leader_is_done() const;

  // noise.cpp: what happens out of turn.
  void make_noise();
  void deliver_burst();
  void cut_off(const std::optional<ReplicaId>& replica);
  View nearby_view();
  void deliver_stray_proposal(View view);
  void deliver_stray_vote(View view);
  void deliver_stray_new_view(View view);
  void deliver_stray(View view, ReplicaId sender, const Event& message);
  void fire_stray_timer();
  void forge_stray_block(View view);

  const Setup& setup() const { return world_.setup(); }
  const Signatures& signatures() const { return world().signatures(); }
  View last_view() const { return static_cast<View>(plan_.views.size()); }
  bool may_forge(View view) const;

  const Bounds& bounds_;
  const RunPlan& plan_;
  RunObserver observer_;
  World world_;
  const std::size_t quorum_ = world_.model().protocol->quorum(setup().config);
  const ReplicaSet everyone_ = ReplicaSet::range(0, setup().config.replicas);
  Random random_{0};
  Adversary adversary_{world_, random_};
  RequestId last_request_ = 0;

  View view_ = 0;
  ReplicaId leader_ = 0;
  bool guaranteed_ = false;         // the view is after GST, and its leader is honest
  bool persistent_ = false;         // the leader's mail keeps coming after it has proposed
  bool unstable_ = false;           // replicas may restart in this view
  std::optional<Vote> early_vote_;  // its leader got it before the block
  std::vector<Input> held_back_;    // guaranteed proposals, on their way to one replica
  std::optional<ReplicaId> cut_off_;
  SwarmConfig swarm_;
};

}  // namespace beegees::fuzzing
