#pragma once

// If the rules and the properties treat replicas alike, then swapping two replicas in a run gives
// another run with the same verdict. So a key lists the replicas and blocks in a standard order,
// without their names. A replica keeps its name only where a fixed leader schedule makes it matter.
//
// The order comes from a heuristic, but the key then hashes the whole state in that order. A poor
// order can therefore give two keys to one state, which only costs time. It cannot give one key to
// two different states.
//
// For the same reason, replicas that look alike are taken in just one order when the search chooses
// who is heard, or who gets a block.

#include "checker/engines/views/reductions/any_leader.hpp"
#include "checker/engines/views/reductions/forget_past/forget_past.hpp"

namespace beegees::symmetry {

/// Whether Byzantine replicas act in the order of their ids, so that the first leads for all.
inline bool orders_byzantine_replicas(const Scope& scope) { return scope.reductions.symmetry; }

/// Whether keys hold the ids of replicas.
inline bool names_replicas(const Scope& scope) { return !scope.reductions.symmetry; }

/// Replicas can trade places after `turn` only if they have the same role.
inline std::uint8_t role_in(const Scope& scope, const ScheduledView& turn, ReplicaId replica) {
  const bool is_named = names_replicas(scope) || any_leader::is_named_by_schedule(scope, replica);
  return static_cast<std::uint8_t>((is_named ? replica + 1 : 0) << 2U |
                                   (any_leader::sits_out(scope, turn, replica) ? 2U : 0U) |
                                   (turn.faults->crashed.contains(replica) ? 1U : 0U));
}

/// What the replicas at two positions of `Snapshot::replicas` have in common, as far as a key
/// tells.
class ReplicaClasses {
 public:
  ReplicaClasses(const ViewEnd& end, const Snapshot& snapshot, const Memory& memory) {
    if (names_replicas(end.scope)) return;
    for (const AbstractReplica& replica : snapshot.replicas) {
      vertices_.push_back(forget_past::vertex_of(end, replica));
    }
    marks_.resize(vertices_.size());
    for (const Memory::Mark& mark : memory.marks()) {
      const auto position = mark.replica ? snapshot.position_of(*mark.replica) : std::nullopt;
      if (position) marks_[*position] += digest_of(mark.property, mark.tag, *mark.block);
    }
  }

  /// Only a replica that is in step has a report to give.
  bool report_alike(std::size_t left, std::size_t right) const {
    return !vertices_.empty() && vertices_[left].reported == vertices_[right].reported &&
           vertices_[left].standing == vertices_[right].standing;
  }
  bool vouch_alike(std::size_t left, std::size_t right) const {
    return report_alike(left, right) && vertices_[left].vouches == vertices_[right].vouches;
  }
  bool are_alike(std::size_t left, std::size_t right) const {
    return !vertices_.empty() && vertices_[left] == vertices_[right] &&
           marks_[left] == marks_[right];
  }

 private:
  SmallVector<AbstractState::ReplicaVertex, 7> vertices_;  // empty without this reduction
  SmallVector<Digest, 7> marks_;
};

/// The nearest position before `position` that `alike` accepts.
template <class Alike>
std::optional<std::size_t> last_alike(std::size_t position, Alike alike) {
  for (std::size_t before = position; before-- > 0;) {
    if (alike(before, position)) return before;
  }
  return std::nullopt;
}

}  // namespace beegees::symmetry
