#pragma once

#include "core/digest.hpp"

namespace beegees {

/// A set that is made and dropped very often, so it starts small and without an allocation.
/// Boost 1.74 has no open-addressing set.
class DigestSet {
 public:
  /// Returns whether `digest` is new.
  bool insert(Digest digest) {
    digest.high |= 1U;  // Zero marks an empty slot.
    if (2 * size_ == slots_.size()) grow();
    Digest& slot = slot_for(digest);
    if (slot == digest) return false;
    slot = digest;
    ++size_;
    return true;
  }

 private:
  static constexpr std::size_t in_place = 64;
  using Slots = SmallVector<Digest, in_place>;

  Digest& slot_for(const Digest& digest) {
    for (std::size_t at = digest.low;; ++at) {
      Digest& slot = slots_[at & (slots_.size() - 1)];
      if (slot.high == 0 || slot == digest) return slot;
    }
  }

  void grow() {
    const Slots old = std::move(slots_);
    slots_.assign(4 * old.size(), Digest{});
    for (const Digest& digest : old) {
      if (digest.high != 0) slot_for(digest) = digest;
    }
  }

  Slots slots_ = Slots(in_place);
  std::size_t size_ = 0;
};

}  // namespace beegees
