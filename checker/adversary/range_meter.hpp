#pragma once

#include "checker/model/world.hpp"
#include "checker/support/ranges.hpp"

namespace beegees {

/// Measures how large the input of one run has really been.
class RangeMeter {
 public:
  explicit RangeMeter(std::size_t replicas) : counts_(replicas) {
    ranges_.raise(Quantity::replicas, replicas);
  }

  /// `replica` has just taken `event`, with those `effects`.
  void note(const World& world, ReplicaId replica, const Event& event, const Effects& effects = {});
  const Ranges& ranges() const { return ranges_; }

 private:
  struct Counts {
    View view = 0;
    std::uint32_t committed = 0;
    std::uint32_t timeouts = 0;
    std::uint32_t requests = 0;
    std::uint32_t starts = 0;
    ReplicaId last_sender = 0;
    std::uint32_t in_a_row = 0;
    SmallVector<View> ahead{};  ///< In ascending order.
  };

  void note_message(Counts& counts, ReplicaId sender, View view);
  void note_block(const World& world, const Block& block);
  void note_effects(Counts& counts, const Effects& effects);

  SmallVector<Counts, min_replicas> counts_;
  Ranges ranges_;
};

}  // namespace beegees
