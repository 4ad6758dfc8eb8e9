#include <algorithm>

#include "properties/registry.hpp"

namespace beegees {
namespace {

struct SingleProposal {
  static constexpr auto name = "single-proposal";
  static constexpr auto summary = "An honest leader proposes at most one block per view";

  std::vector<Block> proposed;

  void on(const Proposed& proposal, Judge& judge) {
    if (!proposal.by_honest_leader) return;
    const Block& block = proposal.block;
    const auto first = std::ranges::find(proposed, block.view(), &Block::view);
    const bool is_first = first == proposed.end();
    judge.expect(is_first, "the honest leader of view {} proposes both {} and {}", block.view(),
                 is_first ? block : *first, block);
    if (is_first) proposed.push_back(block);
  }

  void remember(Memory& memory) const {
    for (const Block& block : proposed) memory.mark(block);
  }
};

BEEGEES_BUILT_IN_PROPERTY(SingleProposal);

}  // namespace
}  // namespace beegees
