#include "core/synchronizer/wishes.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace beegees::synchronizer {

Wishes::Wishes(const Config& config)
    : highest_(config.replicas, 0),
      backed_{.rank = config.tolerated_faults() + 1},
      agreed_{.rank = config.quorum()} {}

void Wishes::add(const Wish& wish) {
  if (wish.sender >= highest_.size() || wish.view <= highest_[wish.sender]) return;
  const View before = std::exchange(highest_[wish.sender], wish.view);
  for (Level* level : {&backed_, &agreed_}) {
    const bool crosses = before <= level->view && level->view < wish.view;
    if (crosses && ++level->above == level->rank) raise(*level);
  }
}

// Exactly `rank` wishes are above the level, so the lowest of them is the new one.
void Wishes::raise(Level& level) const {
  View lowest = std::numeric_limits<View>::max();
  for (const View view : highest_) {
    if (view > level.view) lowest = std::min(lowest, view);
  }
  level.view = lowest;
  level.above -= static_cast<std::size_t>(std::ranges::count(highest_, lowest));
}

}  // namespace beegees::synchronizer
