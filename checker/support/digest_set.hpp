#pragma once

#include <vector>

#include "core/digest.hpp"

namespace beegees {

/// A set of digests in one array. A run fills and drops several, and one allocation for each
/// element would take a tenth of its time.
class DigestSet {
 public:
  /// Returns whether it is new.
  bool insert(const Digest& digest) {
    if (2 * size_ >= slots_.size()) grow();
    std::optional<Digest>& slot = slots_[place_of(digest)];
    if (slot) return false;
    slot = digest;
    ++size_;
    return true;
  }
  bool contains(const Digest& digest) const { return size_ > 0 && slots_[place_of(digest)]; }

 private:
  std::size_t place_of(const Digest& digest) const {
    std::size_t place = digest.low & (slots_.size() - 1);
    while (slots_[place] && *slots_[place] != digest) place = (place + 1) & (slots_.size() - 1);
    return place;
  }

  void grow() {
    std::vector<std::optional<Digest>> old(std::max<std::size_t>(128, 4 * slots_.size()));
    old.swap(slots_);
    for (const std::optional<Digest>& digest : old) {
      if (digest) slots_[place_of(*digest)] = digest;
    }
  }

  std::vector<std::optional<Digest>> slots_;  ///< Their number is a power of 2.
  std::size_t size_ = 0;
};

}  // namespace beegees
