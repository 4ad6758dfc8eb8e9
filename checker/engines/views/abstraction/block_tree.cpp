#include "checker/engines/views/abstraction/block_tree.hpp"

#include "checker/search/state_space.hpp"

namespace beegees {

BlockIndex index_in(std::span<const Block> blocks, const Block& block) {
  if (block.is_genesis()) return genesis_index;
  for (std::size_t i = blocks.size(); i-- > 1;) {
    if (blocks[i].digest() == block.digest()) return static_cast<BlockIndex>(i);
  }
  throw UnsupportedState("the protocol refers to a block that nobody proposed");
}

void BlockTree::require_room() const {
  if (size() == max_blocks) throw UnsupportedState("a run holds more than 64 blocks");
}

void BlockTree::add(const BlockSummary& summary) {
  require_room();
  entries_.push_back({summary, chain(summary.parent) | only(static_cast<BlockIndex>(size())),
                      all() & ~from_view(summary.view)});
}

}  // namespace beegees
