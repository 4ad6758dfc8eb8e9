#include "checker/views/watch.hpp"

#include <algorithm>
#include <utility>

namespace beegees {

Watch::Watch(const Opening& opening, Scorecard& card)
    : scene_(opening.scene), turn_(opening.turn), card_(card) {
  spots_.push_back({scene_.snapshot.monitor});
}

Watch::Sight Watch::sight_of(const Deeds& deeds) {
  const bool sees_all = scene_.scope.observes != Observes::outcomes;
  Deeds seen;
  for (const Deed& deed : deeds) {
    const bool is_visible = is_proposal(deed)
                                ? sees_all || turn_.guaranteed
                                : turn_.faults->is_honest(deed.replica) &&
                                      (sees_all || deed.kind == Deed::Kind::committed);
    if (is_visible)
      seen.push_back({deed.kind, deed.replica, deed.block, sees_all ? deed.cause : Block{}});
  }
  const auto sight = static_cast<Sight>(std::ranges::find(sights_, seen) - sights_.begin());
  if (sight == sights_.size()) sights_.push_back(std::move(seen));
  return sight;
}

template <class Observe>
Watch::Spot& Watch::follow(Spot& spot, Sight label, Observe observe) {
  for (const auto& [known, next] : spot.next) {
    if (known == label) return *next;
  }
  Spot& next = spots_.emplace_back(Spot{spot.monitor, spot.reached});
  spot.next.emplace_back(label, &next);
  observe(next.monitor);
  for (std::size_t i = 0; i < card_.scores.size(); ++i) {
    if (std::exchange(card_.scores[i].reached, false)) next.reached |= std::uint64_t{1} << i;
  }
  return next;
}

Watch::Spot& Watch::after(Spot& spot, Sight sight) {
  if (sight == nothing) return spot;
  return follow(spot, sight, [&](Monitor& monitor) {
    for (const Deed& deed : sights_[sight]) observe(monitor, deed);
  });
}

Watch::Spot& Watch::at_end_of_view(Spot& spot, Stall stall) {
  // These labels count down from the top, where no sight gets to.
  return follow(spot, ~static_cast<Sight>(stall), [&](Monitor& monitor) {
    const ReplicaSet honest = turn_.faults->honest();
    monitor.observe(ViewEnded{turn_.view, turn_.guaranteed, stall, honest}, turn_.view, card_);
  });
}

void Watch::observe(Monitor& monitor, const Deed& deed) {
  const View view = turn_.view;
  switch (deed.kind) {
    case Deed::Kind::proposed:
      return monitor.observe(
          Proposed{deed.block, turn_.faults->is_honest(deed.replica), turn_.gst.has_value()}, view,
          card_);
    case Deed::Kind::voted:
      return monitor.observe(Voted{deed.replica, deed.block}, view, card_);
    case Deed::Kind::committed:
      return monitor.observe(Committed{deed.replica, deed.block, deed.cause}, view, card_);
  }
}

void Watch::recall(Spot& spot) const {
  if (spot.rest_of_memory) return;
  if (!scene_.scope.reductions.block_summaries) {
    spot.rest_of_memory = digest_of(spot.monitor);
    return;
  }
  const Snapshot& snapshot = scene_.snapshot;
  Memory memory;
  spot.monitor.remember(memory);
  spot.rest_of_memory = digest_of(spot.monitor.violated(), memory.numbers());
  for (const Memory::Mark& mark : memory.marks()) {
    const bool is_new = mark.block->view() == turn_.view;
    PlacedMark placed{std::uint64_t{mark.property} << 32U | mark.tag,
                      is_new ? no_block : index_in(snapshot.blocks, *mark.block)};
    if (mark.replica) {
      placed.replica = static_cast<std::uint8_t>(position_of(snapshot.stances, *mark.replica));
    }
    spot.marks.push_back({placed, is_new ? mark.block : nullptr});
  }
}

}  // namespace beegees
