#include "checker/fuzz/archive.hpp"

#include <algorithm>

namespace beegees::fuzzing {

Archive::Archive(std::optional<std::size_t> max_bytes) : capacity_(std::size_t{1} << 18) {
  constexpr std::size_t largest_entry =
      3 * sizeof(Entry) + deepest_view * (sizeof(ViewPlan) + sizeof(ReplicaId));
  if (max_bytes) capacity_ = std::min(capacity_, *max_bytes / largest_entry);
}

void Archive::record(const Plan& plan, std::span<const AbstractState> states, View joint) {
  constexpr std::uint64_t visits_per_opening = 32;

  for (View view = 1; view <= states.size(); ++view) {
    auto place = places_.find(states[view - 1]);
    if (place == places_.end()) {
      if (entries_.size() == capacity_) continue;
      place = places_.emplace(states[view - 1], entries_.size()).first;
      entries_.emplace_back();
    }
    Entry& entry = entries_[place->second];
    const bool is_visit = view >= joint;
    entry.visits += is_visit ? 1 : 0;
    // An abstract state hides much, so one opening may be a dead end. Now and then try another.
    const std::size_t slack = is_visit && entry.visits % visits_per_opening == 0 ? 3 : 0;
    if (entry.opening.views.empty() || view < entry.opening.views.size() + slack) {
      entry.opening = Planner::opening(plan, view);
    }
  }
}

const Plan* Archive::pick_rare(Dice& dice) const {
  if (entries_.empty()) return nullptr;
  constexpr int contenders = 8;
  const Entry* rarest = &dice.pick(entries_);
  for (int i = 1; i < contenders; ++i) {
    const Entry& entry = dice.pick(entries_);
    if (entry.visits < rarest->visits) rarest = &entry;
  }
  return &rarest->opening;
}

}  // namespace beegees::fuzzing
