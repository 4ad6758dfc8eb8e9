#pragma once

#include "checker/search/state_space.hpp"
#include "checker/views/picture.hpp"

namespace beegees {

/// Thrown out of the long loops when the search is told to stop.
struct Stopped : std::exception {};

/// A snapshot that is about to be expanded, with what every part of the expansion needs to know.
class Scene {
 public:
  Scene(const Scope& within, const Snapshot& from, Purpose purpose, const std::atomic<bool>& stop);

  const Scope& scope;
  const Snapshot& snapshot;
  const Horizon horizon;
  /// Whether only what properties see of this view matters, and not the state that it leaves.
  const bool is_last_view;

  /// What the replicas at two positions of `Snapshot::stances` have in common, as far as a key
  /// tells. Always false without `Reductions::symmetry`.
  bool report_alike(std::size_t left, std::size_t right) const;
  bool vouch_alike(std::size_t left, std::size_t right) const;
  bool are_alike(std::size_t left, std::size_t right) const;

  /// Equal for two new blocks if one can stand for the other. Needs `Reductions::block_summaries`.
  Summary gist(Summary summary) const;

  void heed_stop() const {
    if (stop_.load(std::memory_order_relaxed)) throw Stopped{};
  }

 private:
  const std::atomic<bool>& stop_;
  SmallVector<Picture::Replica, 7> looks_;
  SmallVector<Digest, 7> marks_;
};

/// Where `replica` is among the stances.
std::size_t position_of(const Stances& stances, ReplicaId replica);

/// The nearest position before `position` that `alike` accepts.
template <class Alike>
std::optional<std::size_t> last_alike(std::size_t position, Alike alike) {
  for (std::size_t before = position; before-- > 0;) {
    if (alike(before, position)) return before;
  }
  return std::nullopt;
}

}  // namespace beegees
