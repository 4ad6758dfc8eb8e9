#include "checker/engines/views/reductions/forget_past/forget_past.hpp"

#include "checker/engines/views/reductions/forget_past/cone_abstraction.hpp"
#include "checker/engines/views/reductions/uncertified_blocks.hpp"

namespace beegees::forget_past {
namespace {

BlockMask votes_that_count(const ViewEnd& end, const AbstractReplica& replica) {
  const auto& [scope, turn, tree, replicas, cone] = end;
  if (!applies(scope)) return replica.voted;
  const BlockMask fresh = replica.voted & cone.current & cone.live;
  if (scope.bounds.byzantine == 0) return fresh;
  // Once a block has a quorum, more votes show only in the size of its QC.
  const BlockMask counted =
      scope.reads.has(Read::counts) ? cone.targets : cone.targets & ~cone.certifiable;
  return counted == 0 ? fresh : fresh | (supported_by(scope, tree, replica) & counted);
}

}  // namespace

AbstractState::ReplicaVertex vertex_of(const ViewEnd& end, const AbstractReplica& replica) {
  const auto& [scope, turn, tree, replicas, cone] = end;
  const BlockMask votes = votes_that_count(end, replica);
  if (!applies(scope) || scope.reads.has(Read::sketches)) {
    return {0,     replica.reported,      replica.lock,    replica.committed, replica.earlier_votes,
            votes, replica.has_timed_out, replica.standing};
  }
  AbstractState::ReplicaVertex vertex{.votes = votes, .standing = replica.standing};
  if (scope.reads.has(Read::chains)) vertex.committed = replica.committed;
  if (holds(cone.live, replica.reported)) vertex.reported = replica.reported;
  if (replica.lock != genesis_index) vertex.lock = replica.lock;
  if (!scope.pools_votes) vertex.vouches = vouched_by(scope, tree, replica) & cone.open;
  return vertex;
}

void abstract(const ViewEnd& end, std::span<const std::uint8_t> roles, AbstractState& state) {
  for (std::size_t i = 0; i < end.replicas.size(); ++i) {
    state.replicas.push_back(vertex_of(end, end.replicas[i]));
    state.replicas.back().role = roles[i];
  }
  if (end.cone.views_left != 0) {
    uncertified_blocks::abstract(end, state);
  } else if (applies(end.scope)) {
    ConeAbstraction(end, state).abstract();
  } else {
    keep_history(end.tree, state);
  }
}

bool ignores_cap(const ViewEnd& end, const BlockSummary& block) {
  return applies(end.scope) && block.cap != no_block &&
         (end.cone.targets & end.tree.chain(block.parent) & ~end.tree.chain(block.cap)) == 0;
}

}  // namespace beegees::forget_past
