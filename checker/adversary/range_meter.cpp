#include "checker/adversary/range_meter.hpp"

#include <algorithm>

namespace beegees {

void RangeMeter::note(const World& world, ReplicaId replica, const Event& event,
                      const Effects& effects) {
  Counts& counts = counts_[replica];
  std::visit(
      Overloaded{[&](const Start&) { ranges_.raise(Quantity::restarts, counts.starts++); },
                 [&](const Request&) { ranges_.raise(Quantity::requests, ++counts.requests); },
                 [&](const Timer& timer) {
                   if (timer.kind == Timer::Kind::view)
                     ranges_.raise(Quantity::timeouts, ++counts.timeouts);
                 },
                 [&](const Proposal& proposal) {
                   note_message(counts, proposal.block.proposer(), 0);
                   note_block(world, proposal.block);
                 },
                 [&](const Vote& vote) { note_message(counts, vote.voter, vote.block.view() + 1); },
                 [&](const NewView& new_view) {
                   note_message(counts, new_view.report.sender, new_view.report.view);
                 }},
      event);
  note_effects(counts, effects);
}

void RangeMeter::note_message(Counts& counts, ReplicaId sender, View view) {
  if (std::exchange(counts.last_sender, sender) != sender) counts.in_a_row = 0;
  ranges_.raise(Quantity::flood, ++counts.in_a_row);
  if (sender >= counts_.size()) ranges_.raise(Quantity::signer, sender);
  if (view <= counts.view) return;
  const auto place = std::ranges::lower_bound(counts.ahead, view);
  if (place == counts.ahead.end() || *place != view) counts.ahead.insert(place, view);
  ranges_.raise(Quantity::views_ahead, counts.ahead.size());
}

void RangeMeter::note_block(const World& world, const Block& block) {
  ranges_.raise(Quantity::batch, block.batch().size());
  ranges_.raise(Quantity::blocks, world.signatures().blocks_of(block.view()).size());
}

void RangeMeter::note_effects(Counts& counts, const Effects& effects) {
  for (const Effect& effect : effects) {
    if (const auto* commit = std::get_if<Commit>(&effect)) {
      counts.committed = commit->block.height();
    } else if (const auto* vote = sent<Vote>(effect)) {
      const std::uint32_t height = vote->block.height();
      ranges_.raise(Quantity::chain, height);
      ranges_.raise(Quantity::uncommitted, height - std::min(height, counts.committed));
      counts.timeouts = 0;
    } else if (const auto* set = std::get_if<SetTimer>(&effect);
               set != nullptr && set->timer.kind == Timer::Kind::view &&
               set->timer.view > counts.view) {
      ranges_.raise(Quantity::gap, set->timer.view - counts.view);
      ranges_.raise(Quantity::view, counts.view = set->timer.view);
      counts.ahead.erase(counts.ahead.begin(), std::ranges::upper_bound(counts.ahead, counts.view));
    }
  }
}

}  // namespace beegees
