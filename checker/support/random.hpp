#pragma once

#include <cstdint>
#include <ranges>
#include <utility>

#include "core/digest.hpp"

namespace beegees {

/// A probability, in 128ths.
enum class Chance : std::uint8_t {
  never = 0,
  rarely = 2,
  seldom = 8,
  sometimes = 32,
  half = 64,
  often = 96,
  mostly = 120,
  always = 128,
};

/// SplitMix64, for the hundreds of small choices in a run. The standard distributions are slower,
/// and differ between libraries, so a seed would not carry from one machine to another. For the
/// same reason at most one argument of a call may draw: compilers evaluate them in different
/// orders.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}
  /// For the `index`-th run from `seed`, so that no run depends on which thread plays it.
  Random(std::uint64_t seed, std::uint64_t index) : state_(digest_of(seed, index).low) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  /// From 0 up to, but not including, `limit`, which must fit 32 bits.
  std::uint32_t below(std::size_t limit) {
    return static_cast<std::uint32_t>(((next() >> 32) * limit) >> 32);
  }

  bool flip(Chance chance) { return (next() >> 57) < static_cast<std::uint64_t>(chance); }

  /// `items` must not be empty.
  decltype(auto) pick(const std::ranges::sized_range auto& items) {
    auto item = items.begin();
    std::advance(item, below(items.size()));
    return *item;
  }

  void shuffle(std::ranges::random_access_range auto& items) {
    for (std::size_t left = items.size(); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

  /// Each of `replicas` is in the result with the chance `each`.
  ReplicaSet subset(const ReplicaSet& replicas, Chance each) {
    ReplicaSet chosen;
    for (const ReplicaId replica : replicas) {
      if (flip(each)) chosen.insert(replica);
    }
    return chosen;
  }

 private:
  std::uint64_t state_;
};

}  // namespace beegees
