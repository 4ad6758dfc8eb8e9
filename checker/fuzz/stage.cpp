#include "checker/fuzz/stage.hpp"

namespace beegees::fuzzing {

Stage::Stage(const Model& model, const Setup& setup, std::vector<Action>* transcript)
    : world_(model, setup), transcript_(transcript), last_votes_(setup.config.replicas) {}

bool Stage::attempt(const Action& action) {
  if (world_.objection(action)) return false;
  if (transcript_ != nullptr) transcript_->push_back(action);
  ++highlights_.events;
  for (const Effect& effect : world_.apply(action)) {
    const ReplicaId replica = std::get<Input>(action).replica;
    if (const auto* send = std::get_if<Send>(&effect)) note(replica, *send);
    const auto* commit = std::get_if<Commit>(&effect);
    if (commit != nullptr && commit->block.view() > committed_.view() &&
        world_.setup().is_honest(replica)) {
      committed_ = commit->block;
      highlights_.committed = true;
    }
  }
  return true;
}

void Stage::note(ReplicaId replica, const Send& send) {
  if (const auto* proposal = std::get_if<Proposal>(&send.message)) {
    const Block& block = proposal->block;
    highlights_.materialized |=
        world_.model().protocol->traits().reported == Traits::Reported::latest_vote &&
        !block.new_views().empty() && block.certified() != block.parent().certified();
    return;
  }
  if (send.to == Send::To::everyone) broadcast_ |= 1U << arrival_of(send.message).index();
  const auto* vote = std::get_if<Vote>(&send.message);
  if (vote == nullptr) return;
  last_votes_[replica] = vote->block;
  if (highlights_.forked || !world_.setup().is_honest(replica)) return;
  highlights_.forked = vote->block.conflicts_with(highest_vote_);
  if (vote->block.height() > highest_vote_.height()) highest_vote_ = vote->block;
}

}  // namespace beegees::fuzzing
