#pragma once

#include "checker/adversary/range_meter.hpp"
#include "checker/model/world.hpp"

namespace beegees::fuzzing {

/// Notes what the scheduler steers by, and what a campaign counts.
class RunObserver final : public WorldObserver {
 public:
  /// If there is a `transcript`, each action is appended to it.
  RunObserver(const Traits& traits, std::size_t replicas, std::vector<Action>* transcript)
      : reports_qcs_(traits.reported == Traits::Reported::highest_qc),
        transcript_(transcript),
        blocks_(replicas),
        meter_(replicas) {}

  void on_action(const World& world, const Action& action, const Effects& effects) override {
    if (transcript_ != nullptr) transcript_->push_back(action);
    ++events_;
    const auto* input = std::get_if<Input>(&action);
    if (input == nullptr) return;
    const ReplicaId replica = input->replica;
    meter_.note(world, replica, input->event, effects);
    if (const auto* proposal = std::get_if<Proposal>(&input->event))
      note_qc(replica, proposal->block);
    for (const Effect& effect : effects) {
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
  const Block& last_vote(ReplicaId replica) const { return blocks_[replica].voted; }
  /// The block that stands for what the replica would report: its last vote, unless it reports QCs
  /// and has seen a higher one in another block.
  const Block& best_block(ReplicaId replica) const {
    const auto& [voted, with_highest_qc] = blocks_[replica];
    const bool is_outdone =
        reports_qcs_ && with_highest_qc.certified().view() > voted.certified().view();
    return is_outdone ? with_highest_qc : voted;
  }
  View view_to_report(ReplicaId replica) const {
    return (reports_qcs_ ? best_block(replica).certified() : last_vote(replica)).view();
  }
  /// The highest block that an honest replica has committed.
  const Block& committed() const { return committed_; }
  /// Whether the protocol has been seen to send a vote or New-view like this to everyone.
  bool is_broadcast(const Event& mail) const {
    return std::holds_alternative<Vote>(mail) ? broadcasts_votes_ : broadcasts_new_views_;
  }

 private:
  struct Blocks {
    Block voted;
    Block with_highest_qc;
  };

  void note_qc(ReplicaId replica, const Block& block) {
    if (!reports_qcs_) return;
    Block& best = blocks_[replica].with_highest_qc;
    if (block.certified().view() > best.certified().view() && block.valid()) best = block;
  }

  void note(const World& world, ReplicaId replica, const Send& send) {
    if (const auto* proposal = std::get_if<Proposal>(&send.message)) {
      const Block& block = proposal->block;
      note_qc(replica, block);
      if (!reports_qcs_ && !block.new_views().empty() &&
          block.certified() != block.parent().certified()) {
        has_materialized_ = true;
      }
      return;
    }
    const auto* vote = std::get_if<Vote>(&send.message);
    if (send.to == Send::To::everyone)
      (vote != nullptr ? broadcasts_votes_ : broadcasts_new_views_) = true;
    if (vote == nullptr || vote->voter != replica) return;
    blocks_[replica].voted = vote->block;
    if (has_forked_ || !world.setup().is_honest(replica)) return;
    has_forked_ = vote->block.conflicts_with(highest_vote_);
    if (vote->block.height() > highest_vote_.height()) highest_vote_ = vote->block;
  }

  bool reports_qcs_;
  std::vector<Action>* transcript_;
  std::uint64_t events_ = 0;
  bool has_forked_ = false;
  bool has_materialized_ = false;
  SmallVector<Blocks, 7> blocks_;
  RangeMeter meter_;
  Block highest_vote_;
  Block committed_;
  bool broadcasts_votes_ = false;
  bool broadcasts_new_views_ = false;
};

}  // namespace beegees::fuzzing
