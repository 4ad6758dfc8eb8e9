#pragma once

#include <algorithm>

#include "properties/memory.hpp"

namespace beegees {

/// The blocks that a property has seen in some role. Genesis is never among them.
class BlockSet {
 public:
  /// Returns whether the block is new.
  bool insert(const Block& block) {
    if (block.is_genesis() || std::ranges::find(blocks_, block) != blocks_.end()) return false;
    blocks_.push_back(block);
    return true;
  }

  auto begin() const { return blocks_.begin(); }
  auto end() const { return blocks_.end(); }

  void remember(Memory& memory, std::uint32_t tag) const {
    for (const Block& block : blocks_) memory.mark(block, tag);
  }

 private:
  std::vector<Block> blocks_;
};

}  // namespace beegees
