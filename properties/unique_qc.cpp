// The paper's first safety lemma.

#include "properties/parts/block_set.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct UniqueQc {
  static constexpr auto name = "unique-qc";
  static constexpr auto summary =
      "The QCs in blocks that honest replicas accept certify at most one block per view";

  BlockSet certified;

  void on(const Voted& vote, Judge& judge) {
    const Block& block = vote.block.certified();
    certified.insert(block);
    for (const Block& other : certified) {
      if (other.view() != block.view()) continue;
      judge.expect(other == block, "{} and {} are both certified, and both are of view {}", other,
                   block, block.view());
    }
  }

  void remember(Memory& memory) const { certified.remember(memory, 0); }
};

BEEGEES_BUILT_IN_PROPERTY(UniqueQc);

}  // namespace
}  // namespace beegees
