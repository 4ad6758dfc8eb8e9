#include "checker/engines/views/reductions/unseen_blocks.hpp"

namespace beegees::unseen_blocks {
namespace {

BlockMask if_unseen(const Snapshot& snapshot, const Block& block) {
  for (const BlockIndex index : EachOf{snapshot.unseen}) {
    if (snapshot.blocks[index] == block) return only(index);
  }
  return 0;
}

BlockMask used_by(const Snapshot& snapshot, const Certificate& qc) {
  BlockMask used = if_unseen(snapshot, qc.block);
  for (const Vote& vote : qc.indirect_votes) used |= if_unseen(snapshot, vote.block);
  return used;
}

}  // namespace

BlockMask used_by(const Snapshot& snapshot, const BlockContent& block) {
  if (snapshot.unseen == 0) return 0;
  BlockMask used = if_unseen(snapshot, block.parent) | used_by(snapshot, block.qc);
  for (const Report& report : block.new_views) used |= if_unseen(snapshot, report.block);
  return used;
}

BlockMask used_by(const Snapshot& snapshot, std::span<const Event> mail) {
  BlockMask used = 0;
  for (const Event& event : mail) {
    if (const auto* vote = std::get_if<Vote>(&event)) used |= if_unseen(snapshot, vote->block);
    const auto* new_view = std::get_if<NewView>(&event);
    if (new_view == nullptr) continue;
    used |= if_unseen(snapshot, new_view->report.block) | used_by(snapshot, new_view->qc);
    for (const Block& block : new_view->earlier_votes) used |= if_unseen(snapshot, block);
  }
  return used;
}

std::size_t room_after(const ExpansionContext& context, const ScheduledView& turn) {
  if (context.purpose == Purpose::judge) return 0;
  if (!limits_stored_states(context.scope)) return max_blocks;
  return uncertified_blocks::most_used_after(context.scope, turn);
}

bool can_all_matter(const ViewEnd& state, BlockMask unseen) {
  return (unseen & ~state.cone.live) == 0 &&
         (!limits_stored_states(state.scope) || uncertified_blocks::can_use_all(state, unseen));
}

bool can_all_matter_from(const ExpansionContext& context, const ScheduledView& turn) {
  const BlockMask unseen = context.snapshot.unseen;
  if (context.purpose == Purpose::store && !limits_stored_states(context.scope)) return true;
  return unseen == 0 || uncertified_blocks::can_use_all_from(context.end, turn, unseen);
}

}  // namespace beegees::unseen_blocks
