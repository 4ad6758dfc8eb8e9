#pragma once

#include <map>

#include "core/events.hpp"

namespace beegees {

/// Everything that has been signed in a run: every block, and the votes and New-views of the
/// replicas that run `step`. The network may deliver any of it at any time, and the adversary may
/// build on all of it.
class Signatures {
 public:
  struct SignedBlock {
    Block block{};
    ReplicaSet voters{};
  };

  /// Nobody holds the keys of the ids from `replicas` on, so anyone can sign as one of those.
  explicit Signatures(std::size_t replicas) : replicas_(replicas) {
    entry_for(0).blocks.emplace_back();
  }

  /// Returns whether the block is new.
  bool add(const Block& block);
  void add(const Vote& vote);
  void add(const NewView& new_view);

  /// The highest view of a block or a New-view.
  View last_view() const {
    return sparse_.empty() ? static_cast<View>(dense_.size() - 1) : sparse_.rbegin()->first;
  }
  /// The nearest view on that side of `view` that has a block, or 0.
  View view_below(View view) const;
  View view_above(View view) const;
  /// In the order in which they were made. View 0 has genesis.
  std::span<const SignedBlock> blocks_of(View view) const;
  std::span<const NewView> new_views_for(View view) const;
  /// The first that `sender` has sent for `view`, or null.
  const NewView* new_view_of(ReplicaId sender, View view) const;
  /// Null if no such block was made.
  const SignedBlock* find(const Block& block) const;

  /// The strongest QC on `block` that the adversary can assemble; it may fall short of a quorum.
  Certificate direct_certificate(const Block& block, const ReplicaSet& byzantine) const;
  /// The same, with votes for descendants of views below `limit` from those who are missing.
  Certificate indirect_certificate(const Block& block, const ReplicaSet& byzantine,
                                   View limit) const;

  /// Whether `byzantine` can come up with this, given what the others have signed.
  bool can_obtain(const Vote& vote, const ReplicaSet& byzantine) const;
  bool can_obtain(const Report& report, const ReplicaSet& byzantine) const;
  bool can_obtain(const Certificate& qc, const ReplicaSet& byzantine) const;
  bool can_obtain(const NewView& new_view, const ReplicaSet& byzantine) const;

  /// Does not depend on the order of signing.
  void hash(Hasher& hasher) const;

 private:
  struct OfView {
    SmallVector<SignedBlock, 2> blocks{};
    std::vector<NewView> new_views{};
  };

  OfView& entry_for(View view);
  const OfView* find(View view) const;
  bool is_free(ReplicaId signer, const ReplicaSet& byzantine) const {
    return byzantine.contains(signer) || (replicas_ <= signer && signer < max_replicas);
  }

  std::size_t replicas_;
  std::vector<OfView> dense_;      // by view, up to the first long gap
  std::map<View, OfView> sparse_;  // from there on
};

}  // namespace beegees
