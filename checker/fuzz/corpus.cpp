#include "checker/fuzz/corpus.hpp"

#include <algorithm>

namespace beegees::fuzzing {

Corpus::Corpus(std::optional<std::size_t> max_bytes) : capacity_(std::size_t{1} << 18) {
  constexpr std::size_t largest_entry =
      3 * sizeof(Entry) + deepest_view * (sizeof(ViewPlan) + sizeof(ReplicaId));
  if (max_bytes) capacity_ = std::min(capacity_, *max_bytes / largest_entry);
}

void Corpus::record(const RunPlan& plan, std::span<const CoverageKey> states, View prefix_views) {
  constexpr std::uint64_t visits_per_prefix = 32;

  for (View view = 1; view <= states.size(); ++view) {
    auto place = places_.find(states[view - 1]);
    if (place == places_.end()) {
      if (entries_.size() == capacity_) continue;
      place = places_.emplace(states[view - 1], entries_.size()).first;
      entries_.emplace_back();
    }
    Entry& entry = entries_[place->second];
    const bool is_visit = view >= prefix_views;
    entry.visits += is_visit ? 1 : 0;
    // A key hides much, so one prefix may be a dead end. Now and then try another.
    const std::size_t slack = is_visit && entry.visits % visits_per_prefix == 0 ? 3 : 0;
    if (entry.prefix.views.empty() || view < entry.prefix.views.size() + slack) {
      entry.prefix = PlanGenerator::prefix(plan, view);
    }
  }
}

const RunPlan* Corpus::pick_rare(Random& random) const {
  if (entries_.empty()) return nullptr;
  constexpr int contenders = 8;
  const Entry* rarest = &random.pick(entries_);
  for (int i = 1; i < contenders; ++i) {
    const Entry& entry = random.pick(entries_);
    if (entry.visits < rarest->visits) rarest = &entry;
  }
  return &rarest->prefix;
}

}  // namespace beegees::fuzzing
