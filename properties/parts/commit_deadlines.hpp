#pragma once

#include "properties/parts/within.hpp"

namespace beegees {

/// The core of AHL and CHL: an honest leader's block after GST must be committed by every honest
/// replica by the end of the k-th honest view after it, and no honest view may stall.
struct CommitDeadlines : parts::Within<CommitDeadlines, Proposed, Committed> {
  static constexpr auto complaint =
      "an honest leader proposed {} after GST, yet after {} more honest views replica {} has not "
      "committed it";

  explicit CommitDeadlines(const Traits& traits) : Within(traits.phases) {}

  static bool starts(const Proposed& proposal) {
    return proposal.by_honest_leader && proposal.after_gst;
  }

  using Within::on;
  void on(const ViewEnded& end, Judge& judge) {
    if (end.honest_after_gst && end.stall != Stall::none) {
      judge.expect(
          false,
          end.stall == Stall::refused
              ? "view {} is after GST, yet an honest replica refuses its honest leader's block"
              : "view {} is after GST, yet its honest leader hears every honest replica "
                "and does not propose",
          end.view);
    }
    Within::on(end, judge);
  }
};

}  // namespace beegees
