#pragma once

// What a protocol tells the checker about itself, beyond `step`. docs/reference/cpp.md describes
// it.

#include "core/block.hpp"

namespace beegees {

/// Statements about the rules that let a search skip work. None has to be declared: `check` works
/// out which are true, and says so if a declared one is not.
struct Promises {
  /// A lower limit on the parent, in any block that can be voted for or built on. A report of a
  /// view below it only fills a quorum and carries votes.
  enum class Floor {
    none,
    /// Its view is no lower than what each of some quorum of replicas reports.
    reports,
    /// The same by rank: by view, and then by the view of the certified block. Apart from the
    /// `Outlook`, rank is the only thing that compares the views of blocks on different chains.
    ranked_reports,
    /// Its view is no lower than that of the voter's `Sketch::lock`.
    lock,
  };

  Floor parent_floor = Floor::none;
  /// In a valid block, the QC certifies the parent.
  bool parent_is_certified = false;
  /// In a valid block, the QC is on the parent's chain and no lower than the parent's QC.
  bool qc_never_regresses = false;
  /// A leader proposes at most once per view, from votes alone or from New-views alone, and what
  /// it collects has no other effect.
  bool proposes_once = false;
  /// A proposal depends only on the messages that the leader got for that view, and making it
  /// leaves the leader's `Sketch` as it was.
  bool leader_is_stateless = false;
  /// A leader waits for a quorum of New-views. Their order, within the quorum and after it, matters
  /// only in a tie for the top rank, which the earliest wins. It builds on a report of that rank,
  /// proposes before its timer only if it can certify that parent, and takes the highest QC that it
  /// can make on the parent's chain.
  bool materializes_highest = false;

  bool operator==(const Promises&) const = default;
};

struct Traits {
  enum class Reported { latest_vote, highest_qc };

  /// What a New-view reports.
  Reported reported = Reported::latest_vote;
  /// Whether leaders count a New-view's `earlier_votes`.
  bool carries_earlier_votes = false;
  /// Whether a vote also counts for the ancestors of its block.
  bool counts_descendant_votes = false;
  /// How many signatures fewer than n − f make a quorum.
  std::size_t quorum_shortfall = 0;
  /// The k of AHL and CHL: how many further honest views a commit may take.
  unsigned phases = 2;
  Promises promises{};
};

/// All of a replica's state that can affect later views, once it has left the current one.
struct Sketch {
  Block reported{};                    ///< What its next New-view would report.
  SmallVector<Block> earlier_votes{};  ///< The other votes that it would carry.
  Block lock{};
  Block committed{};

  bool operator==(const Sketch&) const = default;
  void hash(Hasher& hasher) const { hasher.add(reported, earlier_votes, lock, committed); }
};

/// All that a block can do in later views, apart from its view, its parent and the block that its
/// QC certifies. How a replica handles the proposal itself depends only on those and on validity.
struct Outlook {
  /// What a replica commits when it sees this block certified. It is an ancestor, or genesis.
  Block commits{};
  /// An ancestor that limits commits: one that is decided across this block goes no higher.
  std::optional<Block> cap{};
  /// A view that a replica remembers or compares with when it sees this block certified. If it
  /// carries earlier votes, all that it does with this view is drop those at or below it.
  View threshold = 0;
  /// Anything else, such as whether the parent is of the view just before.
  std::uint8_t note = 0;
};

}  // namespace beegees
