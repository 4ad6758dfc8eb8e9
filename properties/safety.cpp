#include "properties/registry.hpp"

namespace beegees {
namespace {

struct Safety {
  static constexpr auto name = "safety";
  static constexpr auto summary = "No two blocks committed by honest replicas conflict";

  // While safety holds, every committed block is an ancestor of this one.
  Block highest;

  void on(const Committed& commit, Judge& judge) {
    if (!highest.is_genesis()) {
      judge.expect(!commit.block.conflicts_with(highest),
                   "replica {} commits {}, which conflicts with the committed block {}",
                   commit.replica, commit.block, highest);
    }
    if (commit.block.extends(highest)) highest = commit.block;
  }

  void remember(Memory& memory) const { memory.mark(highest); }
};

BEEGEES_BUILT_IN_PROPERTY(Safety);

}  // namespace
}  // namespace beegees
