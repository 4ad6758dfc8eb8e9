// The paper's second safety lemma.

#include "properties/parts/block_set.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

bool chain_reports_as_rival(const Block& tip, const Block& rival) {
  for (const Block* block = &tip; block->view() > rival.view(); block = &block->parent()) {
    for (const Report& report : block->new_views()) {
      if (report.block == rival && reports_rival(report, block->parent())) return true;
    }
  }
  return false;
}

struct EquivocationProof {
  static constexpr auto name = "equivocation-proof";
  static constexpr auto summary =
      "A later valid block that abandons a certified block has it as a rival on its chain";

  BlockSet certified;
  BlockSet valid;

  void on(const Proposed& proposal, Judge& judge) {
    if (!proposal.block.valid() || !valid.insert(proposal.block)) return;
    for (const Block& block : certified) check(block, proposal.block, judge);
  }

  void on(const Voted& vote, Judge& judge) {
    if (!certified.insert(vote.block.certified())) return;
    for (const Block& later : valid) check(vote.block.certified(), later, judge);
  }

  static void check(const Block& block, const Block& later, Judge& judge) {
    if (later.view() <= block.view() || later.extends(block)) return;
    judge.expect(chain_reports_as_rival(later, block),
                 "{} is certified, yet the valid block {} neither extends it nor has it as a rival",
                 block, later);
  }

  void remember(Memory& memory) const {
    certified.remember(memory, 0);
    valid.remember(memory, 1);
  }
};

BEEGEES_BUILT_IN_PROPERTY(EquivocationProof);

}  // namespace
}  // namespace beegees
