// Commit the first of k certified blocks in consecutive views.

#include "core/qc_chain/rules.hpp"

namespace beegees::qc_chain {

bool is_consecutive(const BlockContent& block) { return block.qc.block.view() + 1 == block.view; }

Block commit_target(const Rules& rules, const BlockContent& last) {
  const BlockContent* second = &last;
  for (unsigned length = 2; rules.continues_commit_chain(*second); ++length) {
    if (length == rules.traits.phases) return second->qc.block;
    second = &second->qc.block.content();
  }
  return {};
}

}  // namespace beegees::qc_chain
