#pragma once

#include "properties/property.hpp"

namespace beegees {

/// The core of AHL and CHL: an honest leader's block after GST must be committed by every honest
/// replica by the end of the k-th honest view after it.
class CommitDeadlines {
 public:
  explicit CommitDeadlines(const Traits& traits) : phases_(traits.phases) {}

  void on(const Proposed& proposal, Judge& /*judge*/) {
    owed_.push_back({proposal.block, phases_});
  }

  void on(const Committed& commit, Judge& /*judge*/) {
    for (Debt& debt : owed_) {
      if (debt.block == commit.block) debt.paid_by.insert(commit.replica);
    }
  }

  void on(const ViewEnded& end, Judge& judge) {
    if (!end.honest_after_gst) return;
    if (end.stall != Stall::none) {
      judge.expect(
          false,
          end.stall == Stall::refused
              ? "view {} is after GST, yet an honest replica refuses its honest leader's block"
              : "view {} is after GST, yet its honest leader hears every honest replica "
                "and does not propose",
          end.view);
    }
    for (Debt& debt : owed_) {
      if (debt.block.view() >= end.view || --debt.views_left > 0) continue;
      const ReplicaSet late = end.honest - debt.paid_by;
      judge.expect(late.empty(),
                   "an honest leader proposed {} after GST, yet after {} more honest views replica "
                   "{} has not committed it",
                   debt.block, phases_, *late.begin());
    }
    std::erase_if(owed_, [](const Debt& debt) { return debt.views_left == 0; });
  }

  void remember(Memory& memory) const {
    for (const Debt& debt : owed_) {
      memory.mark(debt.block, debt.views_left);
      for (const ReplicaId replica : debt.paid_by) memory.mark_for(replica, debt.block);
    }
  }

 protected:
  void forgive_blocks_before(View view) {
    std::erase_if(owed_, [&](const Debt& debt) { return debt.block.view() < view; });
  }

 private:
  struct Debt {
    Block block;
    unsigned views_left;
    ReplicaSet paid_by{};
  };

  unsigned phases_;
  std::vector<Debt> owed_;
};

}  // namespace beegees
