#pragma once

#include "checker/adversary/range_meter.hpp"
#include "checker/model/world.hpp"

namespace beegees::fuzzing {

/// Notes what the scheduler steers by, and what a campaign counts.
class RunObserver final : public WorldObserver {
 public:
  /// If there is a `transcript`, each action is appended to it.
  RunObserver(std::size_t replicas, std::vector<Action>* transcript)
      : transcript_(transcript), last_votes_(replicas), meter_(replicas) {}

  void on_action(const World& world, const Action& action, const Effects& effects) override {
    if (transcript_ != nullptr) transcript_->push_back(action);
    ++events_;
    if (const auto* input = std::get_if<Input>(&action))
      meter_.note(world, input->replica, input->event, effects);
    for (const Effect& effect : effects) {
      const ReplicaId replica = std::get<Input>(action).replica;
      if (const auto* send = std::get_if<Send>(&effect)) note(world, replica, *send);
      const auto* commit = std::get_if<Commit>(&effect);
      if (commit != nullptr && commit->block.view() > committed_.view() &&
          world.setup().is_honest(replica)) {
        committed_ = commit->block;
      }
    }
  }

  std::uint64_t events() const { return events_; }
  const Ranges& ranges() const { return meter_.ranges(); }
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
  void note(const World& world, ReplicaId replica, const Send& send) {
    if (const auto* proposal = std::get_if<Proposal>(&send.message)) {
      const Block& block = proposal->block;
      if (world.model().protocol->traits().reported == Traits::Reported::latest_vote &&
          !block.new_views().empty() && block.certified() != block.parent().certified()) {
        has_materialized_ = true;
      }
      return;
    }
    if (send.to == Send::To::everyone) broadcast_ |= 1U << arrival_of(send.message).index();
    const auto* vote = std::get_if<Vote>(&send.message);
    if (vote == nullptr || vote->voter != replica) return;
    last_votes_[replica] = vote->block;
    if (has_forked_ || !world.setup().is_honest(replica)) return;
    has_forked_ = vote->block.conflicts_with(highest_vote_);
    if (vote->block.height() > highest_vote_.height()) highest_vote_ = vote->block;
  }

  std::vector<Action>* transcript_;
  std::uint64_t events_ = 0;
  bool has_forked_ = false;
  bool has_materialized_ = false;
  SmallVector<Block, 8> last_votes_;
  RangeMeter meter_;
  Block highest_vote_;
  Block committed_;
  unsigned broadcast_ = 0;  // a bit for each alternative of `Event`
};

}  // namespace beegees::fuzzing
