#pragma once

#include <optional>

#include "core/block.hpp"

namespace beegees {

/// Where a property writes down all that it remembers. Two states are merged only if their
/// properties wrote the same. `check` reports a property that leaves out what a later ruling needs.
class Memory {
 public:
  struct Mark {
    std::uint32_t property;
    std::uint32_t tag;
    std::optional<Block> block;  ///< Always set.
    std::optional<ReplicaId> replica;
  };

  /// Marks form a set: their order does not matter. `tag` tells the kinds of mark apart.
  void mark(const Block& block, std::uint32_t tag = 0) {
    marks_.push_back({property_, tag, block, std::nullopt});
  }
  /// A mark that belongs to a replica, and follows it when replicas are renamed.
  void mark_for(ReplicaId replica, const Block& block, std::uint32_t tag = 0) {
    marks_.push_back({property_, tag, block, replica});
  }
  /// Numbers form a list: their order matters.
  void number(std::uint64_t value) {
    numbers_.push_back(property_);
    numbers_.push_back(value);
  }

  void start_property(std::uint32_t index) { property_ = index; }
  const auto& marks() const { return marks_; }
  const auto& numbers() const { return numbers_; }

 private:
  std::uint32_t property_ = 0;
  SmallVector<Mark, 16> marks_;
  SmallVector<std::uint64_t, 8> numbers_;
};

}  // namespace beegees
