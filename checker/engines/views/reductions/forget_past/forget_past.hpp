#pragma once

// A key holds only what later views can still use, and what the properties can still read.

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
