#include "core/monadbft/handlers.hpp"

namespace beegees::nodes::monadbft {

// A QC commits its block's parent, if the block's own QC is of the round before.
void commit_by(const Step& step, const Qc& qc) {
  const auto& [rules, self, state, effects, must_store] = step;
  const Signed<Block>* block = state.blocks.find(qc->block);
  if (block == nullptr || (*block)->qc->round + 1 != qc->round) return;
  if (!state.blocks.commit(parent_of(**block), effects)) return;
  must_store = true;
  state.proposals.erase(state.proposals.begin(),
                        state.proposals.upper_bound(state.blocks.head().view));
}

// A block that was missing may connect others, whose QCs then commit.
void commit_by_new_blocks(const Step& step) {
  const BlockStore<Block>& blocks = step.state.blocks;
  for (const Signed<Block>& block : blocks.ledger().blocks) {
    if (block->round > blocks.head().view && blocks.is_connected(parent_of(*block)))
      commit_by(step, block->qc);
  }
  step.must_store = true;
}

}  // namespace beegees::nodes::monadbft
