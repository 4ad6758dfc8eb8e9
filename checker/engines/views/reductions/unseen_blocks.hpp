#pragma once

// A block is *unseen* while no replica has received it, no other block refers to it, and no
// property has been told of it. The adversary makes such a block in order to report it later. Most
// are never reported.
//
//   view 1     view 2     view 3
//
//     A  <---  U (unseen)
//     ^
//     +-----------------  B (replicas 0 and 1 vote for it)
//
// Here the votes for B raise the floor to view 3, so U can never be used. The search skips this
// step. It would take it if B extended U or reported it.
//
// To see why that is safe, delete U from the run. Nobody ever saw it, so what remains is a run too.
// It shows the properties the same, and ends with the same key. The search also meets it first,
// because it tries a view with fewer blocks before one with more.
//
// So the first path to a key never has a block that falls below the floor unseen. For the same
// reason, the first path to a violation never ends with a block unseen. The search needs only those
// first paths, so it skips both kinds of step.
//
// On its own, this reduction leaves the stored states as they are, and saves only steps between
// them. A search for cycles needs every step, so there it is off.

#include "checker/engines/views/expansion_context.hpp"

namespace beegees::unseen_blocks {

inline bool applies(const Scope& scope) { return scope.reductions.unseen_blocks; }
inline void turn_off(Reductions& reductions) { reductions.unseen_blocks = false; }

/// Whether a state is stored only if later views can use all of its unseen blocks. Under
/// `offered-blocks` a spare one leaves the key as it was, so there is no need.
inline bool limits_stored_states(const Scope& scope) {
  return applies(scope) && !offered_blocks::applies(scope);
}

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
