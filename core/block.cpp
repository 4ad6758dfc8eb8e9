#include "core/block.hpp"

#include <utility>

namespace beegees {

const detail::BlockNode detail::BlockNode::genesis{};

// Plain destructors would recurse once per ancestor, and overflow the stack on a long chain.
void detail::BlockNode::destroy(const BlockNode* node) {
  SmallVector<const BlockNode*, 16> unowned{node};
  const auto disown = [&](Block& block) {
    const BlockNode* held = block.node_.detach();
    if (held != nullptr && held->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      unowned.push_back(held);
    }
  };
  while (!unowned.empty()) {
    auto* last = const_cast<BlockNode*>(unowned.back());
    unowned.pop_back();
    disown(last->content.parent);
    disown(last->content.qc.block);
    for (Vote& vote : last->content.qc.indirect_votes) disown(vote.block);
    for (Report& report : last->content.new_views) disown(report.block);
    delete last;
  }
}

Block::Block(BlockContent content, std::optional<Flaw> flaw) {
  const Digest digest = digest_of(content);
  const detail::BlockNode* parent = &content.parent.node();
  const detail::BlockNode* hop = parent->jump;
  const bool doubles = parent->height - hop->height == hop->height - hop->jump->height;
  node_ = new detail::BlockNode{std::move(content), flaw, digest, parent->height + 1,
                                doubles ? hop->jump : parent};
}

const Block& common_ancestor(const Block& left, const Block& right) {
  const Block* higher = &left;
  const Block* lower = &right;
  while (*higher != *lower) {
    if (higher->height() < lower->height()) std::swap(higher, lower);
    higher = &higher->parent();
  }
  return *higher;
}

}  // namespace beegees
