#pragma once

#include <unordered_map>
#include <unordered_set>

#include "properties/judge.hpp"
#include "traces/trace.hpp"

namespace beegees {

/// Where a run's blocks get their names.
struct Naming {
  /// Called once for each new block. Without it, or on an empty answer, the block is named after
  /// its fork and view.
  BlockNamer given{};
  /// Names that `given` may yet hand out.
  std::unordered_set<std::string> reserved{};
};

/// Turns the values of a run into those of a trace, adding each block to the table when it first
/// appears.
class BlockTable {
 public:
  explicit BlockTable(Naming naming) : naming_(std::move(naming)) {}

  BlockId id_of(const Block& block);
  std::vector<BlockId> ids_of(const SmallVector<Block>& blocks);
  trace::Event symbolic(const Event& event);
  trace::Effect symbolic(const Effect& effect);

  /// Both are indexed by id.
  const std::vector<Block>& blocks() const { return blocks_; }
  const std::vector<trace::Block>& entries() const { return entries_; }

 private:
  /// A block's first child stays on its fork, and each later child starts another.
  struct Lineage {
    std::size_t fork = 0;
    bool has_child = false;
  };

  trace::Proposal symbolic(const Proposal& proposal);
  trace::Vote symbolic(const Vote& vote);
  trace::NewView symbolic(const NewView& new_view);
  trace::Report symbolic(const Report& report);
  trace::Certificate symbolic(const Certificate& qc);
  std::string name_for(const Block& block, std::size_t fork);

  Naming naming_;
  std::unordered_map<Block, BlockId> ids_{{Block{}, genesis_id}};
  std::vector<Block> blocks_{Block{}};
  std::vector<trace::Block> entries_{trace::Block{}};
  std::vector<Lineage> lineages_{Lineage{}};
  std::size_t last_fork_ = 0;
};

}  // namespace beegees
