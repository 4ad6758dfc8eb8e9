// A tail fork is a later leader's abandoning the block of an honest one, although it had votes.

#include "properties/parts/block_set.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct NoTailFork {
  static constexpr auto name = "no-tail-fork";
  static constexpr auto summary =
      "An honest leader's block with f + 1 honest votes is extended by every later certified block";

  // Honest leaders' blocks that are still short of those votes, and those that have them.
  std::vector<std::pair<Block, ReplicaSet>> pending;
  BlockSet supported;
  BlockSet certified;

  void on(const Proposed& proposal) {
    if (proposal.by_honest_leader) pending.emplace_back(proposal.block, ReplicaSet{});
  }

  void on(const Voted& vote, Judge& judge) {
    if (certified.insert(vote.block.certified())) {
      for (const Block& block : supported) check(block, vote.block.certified(), judge);
    }
    const auto entry = std::ranges::find(pending, vote.block, &std::pair<Block, ReplicaSet>::first);
    if (entry == pending.end()) return;
    entry->second.insert(vote.replica);
    if (entry->second.size() <= judge.tolerated_faults()) return;
    pending.erase(entry);
    supported.insert(vote.block);
    for (const Block& later : certified) check(vote.block, later, judge);
  }

  // A view that has ended gets no more votes.
  void on(const ViewEnded& end) {
    std::erase_if(pending, [&](const auto& entry) { return entry.first.view() <= end.view; });
  }

  static void check(const Block& block, const Block& later, Judge& judge) {
    if (later.view() <= block.view()) return;
    judge.expect(
        later.extends(block),
        "{} is certified and abandons {}, an honest leader's block with f + 1 honest votes", later,
        block);
  }

  void remember(Memory& memory) const {
    for (const auto& [block, voters] : pending) {
      memory.mark(block, 2);
      for (const ReplicaId voter : voters) memory.mark_for(voter, block, 2);
    }
    supported.remember(memory, 0);
    certified.remember(memory, 1);
  }
};

BEEGEES_BUILT_IN_PROPERTY(NoTailFork);

}  // namespace
}  // namespace beegees
