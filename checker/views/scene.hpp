#pragma once

#include "checker/search/state_space.hpp"
#include "checker/views/picture.hpp"

namespace beegees {

/// Thrown out of the long loops when the search is told to stop.
struct Stopped : std::exception {};

/// Lets work that outlives one call heed the stop flag of whichever call is under way.
class StopSignal {
 public:
  void heed(const std::atomic<bool>* flag) { flag_ = flag; }
  bool is_raised() const { return flag_ != nullptr && flag_->load(std::memory_order_relaxed); }

 private:
  const std::atomic<bool>* flag_ = nullptr;
};

/// A snapshot that is about to be expanded, with what every part of the expansion needs to know.
class Scene {
 public:
  Scene(const Scope& within, const Snapshot& from, Purpose purpose, const StopSignal& stop);

  const Scope& scope;
  const Snapshot& snapshot;
  const Horizon horizon;
  /// Whether only what properties see of this view matters, and not the state that it leaves.
  const bool is_last_view;
  /// Whether, on top of that, no property can tell two blocks with one parent and QC apart.
  const bool merges_blocks;

  /// What the replicas at two positions of `Snapshot::stances` have in common, as far as a key
  /// tells. Always false without `Reductions::symmetry`.
  bool report_alike(std::size_t left, std::size_t right) const;
  bool vouch_alike(std::size_t left, std::size_t right) const;
  bool are_alike(std::size_t left, std::size_t right) const;

  /// Equal for two new blocks if one can stand for the other. Needs `Reductions::block_summaries`.
  Summary gist(Summary summary) const;

  void heed_stop() const {
    if (stop_.is_raised()) throw Stopped{};
  }

 private:
  const StopSignal& stop_;
  SmallVector<Picture::Replica, 7> looks_;
  SmallVector<Digest, 7> marks_;
};

/// Where `replica` is among the stances.
std::size_t position_of(const Stances& stances, ReplicaId replica);

/// A mark on a block that is not in `snapshot` yet gets `no_block`.
PlacedMark place(const Memory::Mark& mark, const Snapshot& snapshot);

/// The nearest position before `position` that `alike` accepts.
template <class Alike>
std::optional<std::size_t> last_alike(std::size_t position, Alike alike) {
  for (std::size_t before = position; before-- > 0;) {
    if (alike(before, position)) return before;
  }
  return std::nullopt;
}

}  // namespace beegees
