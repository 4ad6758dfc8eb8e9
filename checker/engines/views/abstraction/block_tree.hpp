#pragma once

#include <algorithm>
#include <bit>
#include <span>

#include "checker/support/cut_short.hpp"
#include "checker/support/invariant.hpp"
#include "core/block.hpp"

namespace beegees {

/// Blocks are numbered in the order of making, so by view, and ancestors come first.
using BlockIndex = std::uint8_t;
/// A set of blocks: bit i stands for block i.
using BlockMask = std::uint64_t;

/// Replicas are bits of one word here. A search of even this many ends in its first views.
inline constexpr std::size_t max_searched_replicas = 32;
inline constexpr std::size_t max_blocks = 64;
inline constexpr BlockIndex genesis_index = 0;
inline constexpr BlockIndex no_block = max_blocks;

constexpr BlockMask only(BlockIndex block) { return BlockMask{1} << block; }
constexpr bool holds(BlockMask blocks, BlockIndex block) { return (blocks >> block & 1U) != 0; }
/// `blocks` must not be empty.
constexpr BlockIndex newest(BlockMask blocks) {
  return static_cast<BlockIndex>(std::bit_width(blocks) - 1);
}

/// Lets a range-for visit the blocks of a mask, oldest first.
struct EachOf {
  BlockMask rest;

  EachOf begin() const { return *this; }
  static EachOf end() { return {0}; }
  BlockIndex operator*() const { return static_cast<BlockIndex>(std::countr_zero(rest)); }
  void operator++() { rest &= rest - 1; }
  bool operator==(const EachOf&) const = default;
};

/// All that later views can tell about a block. `Outlook` explains the middle part.
struct BlockSummary {
  View view = 0;
  BlockIndex parent = genesis_index;
  BlockIndex certified = genesis_index;
  BlockIndex commits = genesis_index;
  BlockIndex cap = no_block;
  View threshold = 0;
  std::uint8_t note = 0;
  bool valid = true;
  // Only where a property reads them:
  BlockMask rivals = 0;
  std::uint32_t extras = 0;  ///< The proposer, and the numbers of signers and New-views.

  bool operator==(const BlockSummary&) const = default;
  void hash(Hasher& hasher) const {
    hasher.add(view, parent, certified, commits, cap, threshold, note, valid, rivals, extras);
  }
};

/// Where `block` is in `blocks`. It must be there.
inline BlockIndex index_in(std::span<const Block> blocks, const Block& block) {
  if (block.is_genesis()) return genesis_index;
  for (std::size_t i = blocks.size(); i-- > 1;) {
    if (blocks[i].digest() == block.digest()) return static_cast<BlockIndex>(i);
  }
  throw UnsupportedState("the protocol refers to a block that nobody proposed");
}

/// The blocks of a run, in a form that answers questions of ancestry with a few bit operations.
class BlockTree {
 public:
  std::size_t size() const { return entries_.size(); }
  BlockMask all() const { return ~BlockMask{0} >> (max_blocks - size()); }
  const BlockSummary& operator[](BlockIndex block) const { return entries_[block].summary; }
  /// The block and its ancestors.
  BlockMask chain(BlockIndex block) const { return entries_[block].chain; }
  BlockMask chains(BlockMask blocks) const {
    BlockMask joined = 0;
    for (; blocks != 0; blocks &= ~joined) joined |= chain(newest(blocks));
    return joined;
  }
  /// The blocks of lower views.
  BlockMask older_than(BlockIndex block) const { return entries_[block].older; }
  /// The blocks of `view` and later.
  BlockMask from_view(View view) const {
    BlockMask older = all();
    while (older != 0 && (*this)[newest(older)].view >= view) older = older_than(newest(older));
    return all() & ~older;
  }

  /// Throws `UnsupportedState` if the tree is full.
  void require_room() const {
    if (size() == max_blocks) throw UnsupportedState("a run holds more than 64 blocks");
  }

  void add(const BlockSummary& summary) {
    require_room();
    ensure(std::max(summary.parent, summary.certified) < size(), "a block links to earlier ones");
    entries_.push_back({summary, chain(summary.parent) | only(static_cast<BlockIndex>(size())),
                        all() & ~from_view(summary.view)});
  }

  void truncate(std::size_t size) { entries_.resize(size); }

 private:
  struct Entry {
    BlockSummary summary{};
    BlockMask chain = only(genesis_index);
    BlockMask older = 0;
  };

  SmallVector<Entry, 16> entries_{Entry{}};
};

}  // namespace beegees
