// The repair has New-views carry earlier votes. This is why that list stays short after GST: it
// spans only the views since the third-last honest one.

#include "properties/registry.hpp"

namespace beegees {
namespace {

struct BoundedVoteList {
  static constexpr auto name = "bounded-vote-list";
  static constexpr auto summary =
      "After GST, a replica carries no vote as old as an honest block once it votes two honest "
      "views later";

  // The last three blocks of honest leaders after GST, newest first. Genesis stands for none.
  std::array<Block, 3> honest;

  void on(const Proposed& proposal) {
    if (proposal.by_honest_leader && proposal.after_gst) {
      honest = {proposal.block, honest[0], honest[1]};
    }
  }

  void on(const facts::Sketched& change, Judge& judge) const {
    if (honest[2].is_genesis() || change.sketch.reported != honest[0]) return;
    for (const Block& vote : change.sketch.earlier_votes) {
      judge.expect(vote.view() > honest[2].view(),
                   "replica {} votes for {}, two honest views after {}, and keeps its vote for {}",
                   change.replica, honest[0], honest[2], vote);
    }
  }

  void remember(Memory& memory) const {
    for (std::uint32_t age = 0; age < honest.size(); ++age) memory.mark(honest.at(age), age);
  }
};

BEEGEES_BUILT_IN_PROPERTY(BoundedVoteList);

}  // namespace
}  // namespace beegees
