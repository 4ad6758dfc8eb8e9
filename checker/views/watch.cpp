#include "checker/views/watch.hpp"

#include <algorithm>
#include <utility>

namespace beegees {

Watch::Watch(const Opening& opening, Scorecard& card)
    : scene_(opening.scene), turn_(opening.turn), card_(card) {
  spots_.push_back({scene_.snapshot.monitor});
}

bool Watch::is_visible(const Deed& deed) const {
  const Scope& scope = scene_.scope;
  if (is_proposal(deed))
    return (scope.sees_history() || turn_.guaranteed) && scope.looks_at<Proposed>();
  return turn_.faults->is_honest(deed.replica) &&
         (deed.kind == Deed::Kind::voted ? scope.looks_at<Voted>() : scope.looks_at<Committed>());
}

Deed Watch::gist_of(const Deed& deed) const {
  if (scene_.scope.sees_history()) return deed;
  return {deed.kind, deed.replica,
          deed.kind == Deed::Kind::voted ? deed.block.certified() : deed.block};
}

Watch::Sight Watch::sight_of(const Deeds& deeds) {
  Deeds gist;
  for (const Deed& deed : deeds) {
    if (is_visible(deed)) gist.push_back(gist_of(deed));
  }
  const auto sight =
      static_cast<Sight>(std::ranges::find(sights_, gist, &Seen::gist) - sights_.begin());
  if (sight == sights_.size()) sights_.push_back({std::move(gist), deeds});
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
    for (const Deed& deed : sights_[sight].example) {
      if (is_visible(deed)) observe(monitor, deed);
    }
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
  Memory memory;
  spot.monitor.remember(memory);
  spot.rest_of_memory = digest_of(spot.monitor.violated(), memory.numbers());
  for (const Memory::Mark& mark : memory.marks()) {
    const PlacedMark placed = place(mark, scene_.snapshot);
    spot.marks.push_back({placed, placed.block == no_block ? mark.block : nullptr});
  }
}

}  // namespace beegees
