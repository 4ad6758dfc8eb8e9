#pragma once

// A block that nobody gets is worth making only if a later view uses it. Any other run has a twin
// without that block, which comes earlier in the search and shows the properties the same.

#include "checker/engines/views/expansion_context.hpp"

namespace beegees::unseen_blocks {

inline bool applies(const Scope& scope) { return scope.reductions.unseen_blocks; }
inline void turn_off(Reductions& reductions) { reductions.unseen_blocks = false; }

/// Those of `Snapshot::unseen` that a block, or a leader's mail, refers to.
BlockMask used_by(const Snapshot& snapshot, const BlockContent& block);
BlockMask used_by(const Snapshot& snapshot, std::span<const Event> mail);

/// How many unseen blocks the views after `turn` can use.
std::size_t room_after(const ExpansionContext& context, const ScheduledView& turn);

/// Whether some way to go on from a state can use all of its `unseen` blocks.
bool can_all_matter(const ViewEnd& state, BlockMask unseen);
/// The same for the ways that start with `turn`.
bool can_all_matter_from(const ExpansionContext& context, const ScheduledView& turn);

/// The one block that a leader who runs `step` has to build on, or none. It is for a turn that
/// `can_all_matter_from` has accepted.
inline BlockMask needed_as_parent(const ExpansionContext& context) {
  return context.is_last_view && context.cone.views_left == 1 ? context.snapshot.unseen : 0;
}

}  // namespace beegees::unseen_blocks
