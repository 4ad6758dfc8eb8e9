#pragma once

#include "checker/engines/views/reductions/offered_blocks/offered_blocks.hpp"

namespace beegees::offered_blocks {

/// A set of running replicas: bit i stands for position i.
using Laggards = std::uint64_t;
/// A set of those: bit s stands for the set s.
using Cases = std::uint64_t;

inline constexpr std::size_t set_count = std::size_t{1} << most_running_replicas;

/// At [k][members], the sets that hold at least k of `members`.
inline constexpr auto holding = [] {
  std::array<std::array<Cases, set_count>, most_running_replicas + 1> table{};
  for (std::size_t members = 0; members < set_count; ++members) {
    for (std::size_t set = 0; set < set_count; ++set) {
      for (int count = std::popcount(set & members); count >= 0; --count)
        table[static_cast<std::size_t>(count)][members] |= Cases{1} << set;
    }
  }
  return table;
}();

/// A block that a leader can make.
struct Offer {
  BlockIndex parent;
  BlockIndex certified;
  BlockIndex fork;  ///< Where its lowest rival parts from it. Without a rival, the parent.
  Cases forged;     ///< The laggards with which a Byzantine leader can make it.
  Cases honest;
};

using Offers = SmallVector<Offer, 48>;

/// All that can be made after `end`. Unless it `heeds_rivals`, it takes every block to have none.
Offers offers_after(const ViewEnd& end, bool heeds_rivals);

/// The QCs that a leader who hears everyone can end up with, on the chain of `tip` and no lower
/// than `inherited`. The adversary can keep a QC from it only if that needs a Byzantine vote.
BlockMask materialized(const ViewEnd& end, BlockIndex tip, BlockIndex inherited);

}  // namespace beegees::offered_blocks
