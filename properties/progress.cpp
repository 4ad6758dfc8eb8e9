#include "properties/registry.hpp"

namespace beegees {
namespace {

struct KeepsCommitting {
  static constexpr auto name = "progress";
  static constexpr auto summary =
      "No run after GST goes on for ever, with honest leaders now and then, and commits nothing";
  static constexpr auto kind = PropertyKind::recurrence;

  Block highest;

  // A replica that only catches up with the others is no progress.
  void on(const Committed& commit, Judge& judge) {
    if (highest.extends(commit.block)) return;
    highest = commit.block;
    judge.reach();
  }

  void remember(Memory& memory) const { memory.mark(highest); }
};

BEEGEES_BUILT_IN_PROPERTY(KeepsCommitting);

}  // namespace
}  // namespace beegees
