#pragma once

#include "properties/parts/block_set.hpp"
#include "properties/property.hpp"

namespace beegees {

/// The shape of the paper's safety lemmas 3 to 5: once a block is committed, all blocks of some
/// kind and of certain views extend it, whichever of the two came first.
///
/// `Lemma::covers(view, child)` picks the views. `child` is the certified block that led to the
/// commit. The paper commits exactly the block that the child's QC certifies, and counts views from
/// there; so do we, although the repaired rule may commit less.
template <class Lemma>
class ExtendsCommits {
 public:
  void on(const Committed& commit, Judge& judge) {
    const Decision decision{commit.block, commit.cause.certified()};
    if (std::ranges::find(decisions_, decision) != decisions_.end()) return;
    decisions_.push_back(decision);
    for (const Block& block : blocks_) check(decision, block, judge);
  }

  void remember(Memory& memory) const {
    blocks_.remember(memory, 0);
    // The committed block is on the child's chain, so its height names it.
    for (const Decision& decision : decisions_) {
      memory.mark(decision.child, 1 + decision.committed.height());
    }
  }

 protected:
  void add(const Block& block, Judge& judge) {
    if (!blocks_.insert(block)) return;
    for (const Decision& decision : decisions_) check(decision, block, judge);
  }

 private:
  struct Decision {
    Block committed;
    Block child;
    bool operator==(const Decision&) const = default;
  };

  static void check(const Decision& decision, const Block& block, Judge& judge) {
    if (!Lemma::covers(block.view(), decision.child)) return;
    judge.expect(block.extends(decision.committed), Lemma::complaint, decision.committed, block);
  }

  BlockSet blocks_;
  std::vector<Decision> decisions_;
};

}  // namespace beegees
