#pragma once

#include <array>
#include <bit>
#include <initializer_list>
#include <iterator>

#include "core/types.hpp"

namespace beegees {

/// A set of replica ids below `max_replicas`. It iterates in ascending order.
class ReplicaSet {
  static constexpr std::size_t word_bits = 64;
  using Words = std::array<std::uint64_t, max_replicas / word_bits>;

 public:
  class Iterator {
   public:
    using iterator_category = std::forward_iterator_tag;
    using value_type = ReplicaId;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = ReplicaId;

    Iterator() = default;
    Iterator(const ReplicaSet* set, ReplicaId at) : set_(set), at_(at) {}
    ReplicaId operator*() const { return at_; }
    Iterator& operator++() {
      at_ = set_->first_from(at_ + 1);
      return *this;
    }
    Iterator operator++(int) {
      const Iterator before = *this;
      ++*this;
      return before;
    }
    bool operator==(const Iterator& other) const { return at_ == other.at_; }

   private:
    const ReplicaSet* set_ = nullptr;
    ReplicaId at_ = max_replicas;
  };
  using value_type = ReplicaId;
  using const_iterator = Iterator;
  using iterator = Iterator;

  ReplicaSet() = default;
  ReplicaSet(std::initializer_list<ReplicaId> ids) {
    for (const ReplicaId id : ids) insert(id);
  }

  /// The ids from `first` up to, but not including, `last`.
  static ReplicaSet range(std::size_t first, std::size_t last) {
    ReplicaSet set;
    for (std::size_t id = first; id < last; ++id) set.insert(static_cast<ReplicaId>(id));
    return set;
  }

  void insert(ReplicaId id) { words_.at(id / word_bits) |= bit(id); }
  void erase(ReplicaId id) { words_.at(id / word_bits) &= ~bit(id); }
  bool contains(ReplicaId id) const {
    return id < max_replicas && (words_[id / word_bits] & bit(id)) != 0;
  }
  bool includes(const ReplicaSet& other) const { return (other - *this).empty(); }
  bool empty() const { return *this == ReplicaSet{}; }
  std::size_t size() const {
    std::size_t count = 0;
    for (const std::uint64_t word : words_) count += static_cast<std::size_t>(std::popcount(word));
    return count;
  }
  /// Whether every member is less than `limit`.
  bool all_below(std::size_t limit) const { return first_from(limit) == max_replicas; }

  Iterator begin() const { return {this, first_from(0)}; }
  Iterator end() const { return {this, max_replicas}; }
  const Words& words() const { return words_; }

  ReplicaSet& operator|=(const ReplicaSet& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
    return *this;
  }
  friend ReplicaSet operator|(ReplicaSet left, const ReplicaSet& right) { return left |= right; }
  friend ReplicaSet operator-(ReplicaSet left, const ReplicaSet& right) {
    for (std::size_t i = 0; i < left.words_.size(); ++i) left.words_[i] &= ~right.words_[i];
    return left;
  }
  friend ReplicaSet operator&(const ReplicaSet& left, const ReplicaSet& right) {
    return left - (left - right);
  }
  bool operator==(const ReplicaSet& other) const {
    std::uint64_t difference = 0;
    for (std::size_t i = 0; i < words_.size(); ++i) difference |= words_[i] ^ other.words_[i];
    return difference == 0;
  }

 private:
  static std::uint64_t bit(ReplicaId id) { return std::uint64_t{1} << (id % word_bits); }

  ReplicaId first_from(std::size_t id) const {
    for (; id < max_replicas; id = (id / word_bits + 1) * word_bits) {
      const std::uint64_t rest = words_[id / word_bits] >> (id % word_bits);
      if (rest != 0)
        return static_cast<ReplicaId>(id) + static_cast<ReplicaId>(std::countr_zero(rest));
    }
    return max_replicas;
  }

  Words words_{};
};

}  // namespace beegees
