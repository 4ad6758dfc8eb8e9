// Algorithm 4: the commit rule. `child` is the last certified block, and `candidate` the block
// that the child's QC certifies: the paper's B_child and B_parent.

#include <algorithm>

#include "handlers.hpp"

namespace beegees::bg {
namespace {

// FindEquivProof, over the chain above the candidate up to the child.
Rivals find_rivals(const BlockContent& child, const Block& candidate) {
  Rivals rivals;
  for (const BlockContent* block = &child;; block = &block->parent.content()) {
    for (const Report& report : block->new_views) {
      if (reports_rival(report, block->parent)) rivals.push_back(&report.block);
    }
    if (block->parent.height() <= candidate.height()) return rivals;
  }
}

}  // namespace

// The repair: a rival may be certified, so commit only what it extends too.
Block highest_undisputed(const Block& candidate, const Rivals& rivals) {
  const Block* undisputed = &candidate;
  for (const Block* rival : rivals) undisputed = &common_ancestor(*undisputed, *rival);
  return *undisputed;
}

// The paper: one conflicting rival aborts the whole commit.
Block all_or_nothing(const Block& candidate, const Rivals& rivals) {
  const auto agrees = [&](const Block* rival) { return rival->extends(candidate); };
  return std::ranges::all_of(rivals, agrees) ? candidate : Block{};
}

Block commit_target(const Rules& rules, const BlockContent& child) {
  const Block& candidate = child.qc.block;
  if (candidate.view() + 1 == child.view) return candidate;
  return rules.commit_across_gap(candidate, find_rivals(child, candidate));
}

void run_commit_rule(const Step& step, const Block& accepted) {
  const Block target = commit_target(step.rules, accepted.certified().content());
  if (!target.is_genesis()) step.state.ledger.commit(target, step.effects);
}

}  // namespace beegees::bg
