#include "checker/fuzz/run_observer.hpp"

namespace beegees::fuzzing {

void RunObserver::on_action(const World& world, const Action& action, const Effects& effects) {
  if (transcript_ != nullptr) transcript_->push_back(action);
  ++events_;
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

void RunObserver::note(const World& world, ReplicaId replica, const Send& send) {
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

}  // namespace beegees::fuzzing
