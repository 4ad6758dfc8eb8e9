#pragma once

#include <beegees/extension.hpp>

namespace beegees::bg {

/// What a leader has collected for one of its views.
struct Inbox {
  View view = 0;
  Tally votes{};        ///< Plain votes, for the fast path.
  Reports new_views{};  ///< Sorted by sender, so that arrival order shows only in `parent`.
  Tally vouched{};      ///< The votes that those New-views carried.
  Block parent{};       ///< The top-ranked report so far.

  bool operator==(const Inbox&) const = default;
  void hash(Hasher& hasher) const { hasher.add(view, votes, new_views, vouched, parent); }
};

struct State {
  ReplicaId id = 0;
  View view = 1;                       ///< The paper's v_r. The view timer runs for it.
  View given_up = 0;                   ///< The last view that timed out.
  View proposed = 0;                   ///< The last view in which this replica proposed.
  Block latest{};                      ///< The block of its latest vote: the paper's vr_r and vp_r.
  std::vector<Block> earlier_votes{};  ///< On the heap, so that each step moves the state cheaply.
  Ledger ledger{};
  std::vector<Inbox> inboxes{};  ///< Sorted by view.

  /// The last view in which it has voted or timed out.
  View closed() const { return std::max(latest.view(), given_up); }
  SmallVector<Block> carried_votes() const { return {earlier_votes.begin(), earlier_votes.end()}; }

  bool operator==(const State&) const = default;
  void hash(Hasher& hasher) const {
    hasher.add(id, view, given_up, proposed, latest, earlier_votes, ledger, inboxes);
  }
};

}  // namespace beegees::bg
