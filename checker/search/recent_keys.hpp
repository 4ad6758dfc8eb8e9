#pragma once

#include <utility>
#include <vector>

#include "core/digest.hpp"

namespace beegees::search {

/// The keys that one thread has lately claimed. Its later claims to them would lose anyway, since
/// it meets paths in ascending order, so most duplicates never leave the core's cache.
class RecentKeys {
 public:
  // Each slot starts with a key that belongs in another.
  RecentKeys() {
    for (std::size_t slot = 0; slot < slot_count; ++slot) slots_[slot].low = slot + 1;
  }

  bool is_new(const Digest& key) { return std::exchange(slots_[key.low % slot_count], key) != key; }

 private:
  static constexpr std::size_t slot_count = std::size_t{1} << 15;
  std::vector<Digest> slots_{slot_count};
};

}  // namespace beegees::search
