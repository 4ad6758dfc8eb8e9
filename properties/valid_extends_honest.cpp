// The paper's sequentiality lemma.

#include "properties/parts/block_set.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct ValidExtendsHonest {
  static constexpr auto name = "valid-extends-honest";
  static constexpr auto summary =
      "An honest leader's block after GST is extended by every valid block of its view or later";

  BlockSet honest;
  BlockSet valid;

  void on(const Proposed& proposal, Judge& judge) {
    if (proposal.block.valid() && valid.insert(proposal.block)) {
      for (const Block& block : honest) check(block, proposal.block, judge);
    }
    if (proposal.by_honest_leader && proposal.after_gst && honest.insert(proposal.block)) {
      for (const Block& later : valid) check(proposal.block, later, judge);
    }
  }

  static void check(const Block& block, const Block& later, Judge& judge) {
    if (later.view() < block.view() || later == block) return;
    judge.expect(
        later.extends(block),
        "an honest leader proposed {} after GST, yet the valid block {} does not extend it", block,
        later);
  }

  void remember(Memory& memory) const {
    honest.remember(memory, 0);
    valid.remember(memory, 1);
  }
};

BEEGEES_BUILT_IN_PROPERTY(ValidExtendsHonest);

}  // namespace
}  // namespace beegees
