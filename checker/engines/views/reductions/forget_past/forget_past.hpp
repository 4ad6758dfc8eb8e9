#pragma once

// A key holds only what later views can still use, which model checkers call the *cone of
// influence*. docs/internals/reductions.md works a state through.
//
// Let a quorum have q replicas, of which at most b are Byzantine. Then any quorum includes q − b
// running replicas, so the floor is the (q − b)-th lowest of the running replicas' reports. In a
// protocol with locks, it is the lowest lock. These are left out of the key, each for its reason:
//
// - Blocks of views below the floor: they can be neither a parent nor a rival. A report of one only
//   fills a quorum.
// - The QC and the chain of a block that has the floor's view, but a lower rank: it can be a rival,
//   but never a parent.
// - Ancestors that lack the votes for a QC: the votes of a past view are final.
// - Ancestors below the QC of every possible parent: a QC is never lower than the parent's. A block
//   stays if a property marks it, or if a later QC would commit it.
// - Blocks between two that the key holds: they matter only through their lowest cap, which is
//   noted on the link.
// - Commits below the common ancestor of all possible parents and all marks: every block that a
//   property holds, or will hold, extends them.
// - How far each replica has committed: it only decides whether a commit is repeated.
// - View numbers: the rules only compare them. BeeGees compares reports with reports and QCs with
//   QCs, so its keys keep those two orders apart.
//
// The last three apply only if no property counts views or commits, or follows a chain block by
// block. The audit calls that reading `chains`. If no property reads it, keys do not grow with the
// run. That is why a search can close.
//
// Two more cases apply if no replica is Byzantine. Then nobody can bring back a block that no
// replica reports and that is not about to be certified, so it is dropped.
//
// The other case is for the paper's rules, where a vote also counts for its block's ancestors.
// There an old block can still gain votes, so it cannot be dropped for lack of them. But an honest
// leader takes the highest QC that it can make. Going down a chain, the count of votes rises only
// at a reported block, or where two reported chains meet. So the highest QC is at such a place, and
// the ancestors in between are dropped.

#include "checker/engines/views/reductions/forget_past/cone_of_influence.hpp"

namespace beegees::forget_past {

inline bool applies(const Scope& scope) { return scope.reductions.forget_past; }
inline bool forgets_view_numbers(const Scope& scope) {
  return applies(scope) && !scope.reads.has(Read::chains);
}

/// How a replica appears in an abstract state, but for its role.
AbstractState::ReplicaVertex vertex_of(const ViewEnd& end, const AbstractReplica& replica);

/// Fills in the blocks and the replicas of `state`, which has its marks. `roles` is in the order of
/// the replicas.
void abstract(const ViewEnd& end, std::span<const std::uint8_t> roles, AbstractState& state);

/// Whether the cap of a new block can never limit a commit.
bool ignores_cap(const ViewEnd& end, const BlockSummary& block);

}  // namespace beegees::forget_past
