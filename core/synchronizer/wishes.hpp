#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "core/config.hpp"

namespace beegees::synchronizer {

/// `sender` wants to be in `view` or a later one.
struct Wish {
  ReplicaId sender = 0;
  View view = 0;

  bool operator==(const Wish&) const = default;
};

/// The highest wish of each replica. It takes one number per replica, whatever the faulty ones
/// send.
class Wishes {
 public:
  explicit Wishes(const Config& config)
      : highest_(config.replicas, 0),
        backed_{.rank = config.tolerated_faults() + 1},
        agreed_{.rank = config.quorum()} {}

  /// Ignores a wish from an unknown replica, or one that is no higher than the sender's last.
  void add(const Wish& wish) {
    if (wish.sender >= highest_.size() || wish.view <= highest_[wish.sender]) return;
    const View before = std::exchange(highest_[wish.sender], wish.view);
    for (Level* level : {&backed_, &agreed_}) {
      const bool crosses = before <= level->view && level->view < wish.view;
      if (crosses && ++level->above == level->rank) raise(*level);
    }
  }

  /// The highest view that f + 1 replicas wish for, so at least one honest replica.
  View backed() const { return backed_.view; }
  /// The highest view that a quorum wishes for, so at least f + 1 honest replicas.
  View agreed() const { return agreed_.view; }

  bool operator==(const Wishes&) const = default;

 private:
  /// The `rank`-th highest wish. Counting those above it makes most arrivals cost constant time.
  struct Level {
    std::size_t rank = 0;
    View view = 0;
    std::size_t above = 0;

    bool operator==(const Level&) const = default;
  };

  // Exactly `rank` wishes are above the level, so the lowest of them is the new one.
  void raise(Level& level) const {
    View lowest = std::numeric_limits<View>::max();
    for (const View view : highest_) {
      if (view > level.view) lowest = std::min(lowest, view);
    }
    level.view = lowest;
    level.above -= static_cast<std::size_t>(std::ranges::count(highest_, lowest));
  }

  std::vector<View> highest_;
  Level backed_;
  Level agreed_;
};

}  // namespace beegees::synchronizer
