#include "checker/engines/views/open_views/view_mail.hpp"

#include "checker/engines/views/leader/messages.hpp"
#include "checker/engines/views/reductions/block_summaries.hpp"

namespace beegees {

ViewMail::ViewMail(const ViewStart& start, std::span<const std::optional<NewView>> new_views)
    : start_(start) {
  if (!scope_.has_open_views()) return;
  for (ReplicaId replica = 0; replica < scope_.bounds.replicas; ++replica)
    configs_.push_back(config_through(start.turn.view, start.config, replica));
  if (start.turn.view == 1) return;
  add_late_proposals();
  std::vector<NewView> all;
  for (const std::optional<NewView>& new_view : new_views) {
    if (new_view) all.push_back(*new_view);
  }
  const std::size_t sent = all.size();
  for (LeaderMessage& message : made_up_new_views(start))
    all.push_back(std::get<NewView>(std::move(message.event)));
  add_moves(all, moves_);
  single_messages_ = moves_.size() - 1;
  for (const auto& for_one_block : votes_for_leader(start)) {
    if (for_one_block.size() < scope_.quorum) continue;
    Move& votes = moves_.emplace_back();
    for (const LeaderMessage& vote : for_one_block) votes.push_back(vote.event);
  }
  for (const NewView& made_up : std::span(all).subspan(sent)) {
    if (made_up.report.sender == all[sent].report.sender && !made_up.report.block.is_genesis())
      moves_.push_back(early_move(made_up));
  }
}

// A block that comes too late for a vote acts only through its QC, so one for each QC will do.
void ViewMail::add_late_proposals() {
  const Snapshot& snapshot = start_.context.snapshot;
  BlockMask shown = only(genesis_index);
  for (std::size_t index = snapshot.blocks.size(); index-- > 1;) {
    const BlockSummary& block = snapshot.tree[static_cast<BlockIndex>(index)];
    if (block_summaries::applies(scope_) && (!block.valid || holds(shown, block.certified)))
      continue;
    shown |= only(block.certified);
    moves_.push_back({Proposal{snapshot.blocks[index]}});
  }
  late_proposals_ = moves_.size();
}

ReplicaSearch::Terms ViewMail::terms_for(ReplicaId replica) const {
  return {.protocol = scope_.protocol,
          .config = configs_.empty() ? start_.config : configs_[replica],
          .facts = scope_.facts,
          .replica = replica,
          .view = start_.turn.view,
          .name_of = block_summaries::applies(scope_) ? ReplicaSearch::name_by_sketch
                                                      : ReplicaSearch::name_by_state,
          .restarts = start_.turn.faults->is_honest(replica) ? start_.restarts() : 0,
          .restarts_come_first = start_.turn.gst.has_value()};
}

ReplicaSearch ViewMail::search_before_leading() const {
  const Course initial{start_.actors[start_.turn.leader]};
  return {terms_for(start_.turn.leader), {&initial, 1}, std::span(moves_).first(single_messages_)};
}

ReplicaSearch ViewMail::search(ReplicaId replica, const Course& course, bool stalled) const {
  const ScheduledView& turn = start_.turn;
  ReplicaSearch::Terms terms = terms_for(replica);
  const bool leads = replica == turn.leader;
  if (leads && turn.gst) terms.restarts = 0;
  // A timeout that takes the replica to the next view waits for that view, if there is one.
  const bool belongs_here =
      scope_.assumptions.synchronizes_own_views || start_.context.purpose == Purpose::judge;
  terms.is_owed_block = turn.guaranteed && turn.faults->is_honest(replica) && !stalled;
  if (scope_.has_open_views() && belongs_here && !terms.is_owed_block) terms.timer = &timer_;
  return {terms,
          {&course, 1},
          std::span(moves_).first(leads && stalled ? late_proposals_ : moves_.size())};
}

const ReplicaSearch& ViewMail::search_of_follower(ReplicaId replica) const {
  const auto known = followers_.find(replica);
  if (known != followers_.end()) return known->second;
  return followers_.emplace(replica, search(replica, {start_.actors[replica]}, false))
      .first->second;
}

}  // namespace beegees
