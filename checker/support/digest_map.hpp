// A run fills and drops several maps, and one allocation for each element would take a tenth of its
// time.
#pragma once

#include <vector>

#include "core/digest.hpp"

namespace beegees {

/// Numbers digests from 0, in the order in which they come.
class DigestSet {
 public:
  /// Returns whether it is new.
  bool insert(const Digest& digest) {
    if (2 * digests_.size() >= slots_.size()) grow();
    std::uint32_t& slot = slots_[place_of(digest)];
    if (slot != vacant) return false;
    slot = static_cast<std::uint32_t>(digests_.size());
    digests_.push_back(digest);
    return true;
  }
  std::optional<std::size_t> number_of(const Digest& digest) const {
    const std::uint32_t slot = slots_.empty() ? vacant : slots_[place_of(digest)];
    return slot == vacant ? std::nullopt : std::optional<std::size_t>(slot);
  }
  bool contains(const Digest& digest) const { return number_of(digest).has_value(); }

 private:
  static constexpr std::uint32_t vacant = UINT32_MAX;

  std::size_t place_of(const Digest& digest) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t place = digest.low & mask;
    while (slots_[place] != vacant && digests_[slots_[place]] != digest) place = (place + 1) & mask;
    return place;
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(128, 4 * slots_.size()), vacant);
    digests_.reserve(slots_.size() / 2);
    for (std::uint32_t number = 0; const Digest& digest : digests_)
      slots_[place_of(digest)] = number++;
  }

  std::vector<std::uint32_t> slots_;  ///< Their number is a power of 2.
  std::vector<Digest> digests_;
};

/// A new key may move the values of all others.
template <class T>
class DigestMap {
 public:
  T& operator[](const Digest& key) {
    return keys_.insert(key) ? values_.emplace_back() : values_[*keys_.number_of(key)];
  }
  /// Null if there is none.
  const T* find(const Digest& key) const {
    const std::optional<std::size_t> number = keys_.number_of(key);
    return number ? &values_[*number] : nullptr;
  }

 private:
  DigestSet keys_;
  std::vector<T> values_;
};

}  // namespace beegees
