#include "checker/engines/views/reductions/symmetry.hpp"

#include "checker/engines/views/reductions/any_leader.hpp"

namespace beegees::symmetry {

std::uint8_t role_in(const Scope& scope, const ScheduledView& turn, ReplicaId replica) {
  const bool is_named = names_replicas(scope) || any_leader::is_named_by_schedule(scope, replica);
  return static_cast<std::uint8_t>((is_named ? replica + 1 : 0) << 2U |
                                   (any_leader::sits_out(scope, turn, replica) ? 2U : 0U) |
                                   (turn.faults->crashed.contains(replica) ? 1U : 0U));
}

ReplicaClasses::ReplicaClasses(const Scope& scope, const Snapshot& snapshot,
                               const ConeOfInfluence& cone) {
  if (names_replicas(scope)) return;
  for (const AbstractReplica& replica : snapshot.replicas) {
    vertices_.push_back(forget_past::vertex_of(scope, snapshot.tree, cone, replica));
  }
  marks_.resize(vertices_.size());
  Memory memory;
  snapshot.monitor.remember(memory);
  for (const Memory::Mark& mark : memory.marks()) {
    const auto position = mark.replica ? snapshot.position_of(*mark.replica) : std::nullopt;
    if (position) marks_[*position] += digest_of(mark.property, mark.tag, *mark.block);
  }
}

}  // namespace beegees::symmetry
