#include "checker/views/block_tree.hpp"

#include "checker/search/state_space.hpp"

namespace beegees {

BlockIndex index_in(std::span<const Block> blocks, const Block& block) {
  if (block.is_genesis()) return genesis_index;
  for (std::size_t i = blocks.size(); i-- > 1;) {
    if (blocks[i].digest() == block.digest()) return static_cast<BlockIndex>(i);
  }
  throw std::logic_error("the protocol refers to a block that nobody proposed");
}

Summary summarize(const Scope& scope, std::span<const Block> blocks, const BlockContent& content,
                  bool valid) {
  Summary summary{.view = content.view,
                  .parent = index_in(blocks, content.parent),
                  .certified = index_in(blocks, content.qc.block),
                  .valid = valid};
  if (!scope.reductions.block_summaries) return summary;

  const Outlook outlook = scope.protocol.outlook(content);
  summary.commits = index_in(blocks, outlook.commits);
  if (outlook.cap) summary.cap = index_in(blocks, *outlook.cap);
  summary.threshold = outlook.threshold;
  summary.note = outlook.note;
  if (scope.observes == Observes::history) {
    for (const Report& report : content.new_views) {
      if (reports_rival(report, content.parent)) {
        summary.rivals |= only(index_in(blocks, report.block));
      }
    }
  }
  return summary;
}

void BlockTree::require_room() const {
  if (size() == max_blocks) throw StateTooLarge("a run holds more than 64 blocks");
}

void BlockTree::add(const Summary& summary) {
  require_room();
  entries_.push_back({summary, chain(summary.parent) | only(static_cast<BlockIndex>(size())),
                      all() & ~from_view(summary.view)});
}

}  // namespace beegees
