#include "checker/engines/views/reductions/block_summaries.hpp"

#include <algorithm>

namespace beegees::block_summaries {
namespace {

/// Equal for two new blocks if one can stand for the other.
BlockSummary projection(const ExpansionContext& context, BlockSummary summary) {
  if (context.merges_blocks) {
    return {.parent = summary.parent, .certified = summary.certified, .valid = summary.valid};
  }
  if (last_view::one_view_left(context.scope, summary.view) ||
      forget_past::ignores_cap(context.scope, context.snapshot.tree, context.cone, summary)) {
    summary.cap = no_block;
  }
  return summary;
}

Digest exact_key(const KeyParts& parts, const Digest& context) {
  const auto digest_of_set = [&](BlockMask blocks) {
    Digest sum;
    for (const BlockIndex block : EachOf{blocks}) sum += parts.blocks[block].digest();
    return sum;
  };
  Hasher hasher;
  hasher.add(context, digest_of_set(parts.tree.all()));
  for (const AbstractReplica& replica : parts.replicas) {
    hasher.add(replica.exact_state, digest_of_set(replica.voted));
  }
  return hasher.finish();
}

}  // namespace

BlockSummary summarize(const Scope& scope, std::span<const Block> blocks,
                       const BlockContent& content, bool valid) {
  BlockSummary summary{.view = content.view,
                       .parent = index_in(blocks, content.parent),
                       .certified = index_in(blocks, content.qc.block),
                       .valid = valid};
  if (!applies(scope)) return summary;

  const Outlook outlook = scope.protocol.outlook(content);
  summary.commits = index_in(blocks, outlook.commits);
  if (outlook.cap) summary.cap = index_in(blocks, *outlook.cap);
  summary.threshold = outlook.threshold;
  summary.note = outlook.note;
  if (scope.observes == Observes::history) {
    for (const Report& report : content.new_views) {
      if (reports_rival(report, content.parent)) {
        summary.rivals |= only(index_in(blocks, report.block));
      }
    }
  }
  return summary;
}

void update_from(AbstractReplica& replica, const Scope& scope, const Node& node,
                 std::span<const Block> blocks) {
  if (!applies(scope)) return update_after_timeouts(replica, scope, node);
  const Sketch sketch = scope.protocol.sketch(node.state());
  replica.reported = index_in(blocks, sketch.reported);
  replica.lock = index_in(blocks, sketch.lock);
  replica.committed = index_in(blocks, sketch.committed);
  replica.earlier_votes = 0;
  for (const Block& block : sketch.earlier_votes) {
    replica.earlier_votes |= only(index_in(blocks, block));
  }
}

void update_after_timeouts(AbstractReplica& replica, const Scope& scope, const Node& node) {
  if (applies(scope)) return;
  Hasher hasher;
  node.hash(scope.protocol, hasher);
  replica.exact_state = hasher.finish();
}

bool DistinctBlocks::insert(const ExpansionContext& context, const BlockSummary& summary) {
  if (!applies(context.scope)) return true;
  const BlockSummary projected = projection(context, summary);
  if (std::ranges::find(projections_, projected) != projections_.end()) return false;
  projections_.push_back(projected);
  return true;
}

Digest digest_of_leader(const ExpansionContext& context, const Node& node,
                        const Observations& observations) {
  const Scope& scope = context.scope;
  Hasher hasher;
  if (!applies(scope)) {
    node.hash(scope.protocol, hasher.add(observations));
    return hasher.finish();
  }
  for (const Observation& observation : observations) {
    const Block& block = observation.block;
    is_proposal(observation)
        ? hasher.add(projection(
              context, summarize(scope, context.snapshot.blocks, block.content(), block.valid())))
        : hasher.add(observation);
  }
  if (!scope.traits.promises.leader_is_stateless) {
    const Sketch sketch = scope.protocol.sketch(node.state());
    hasher.add(sketch.reported, sketch.earlier_votes, sketch.lock, sketch.committed);
  }
  return hasher.finish();
}

AbstractMemory::AbstractMemory(const Scope& scope, const Monitor& monitor,
                               const Snapshot& snapshot) {
  if (!applies(scope)) {
    rest = digest_of(monitor);
    return;
  }
  Memory memory;
  monitor.remember(memory);
  rest = digest_of(monitor.violated(), memory.numbers());
  for (const Memory::Mark& mark : memory.marks()) {
    const bool is_new = mark.block->view() > snapshot.turn.view;
    PlacedMark placed{std::uint64_t{mark.property} << 32U | mark.tag,
                      is_new ? no_block : index_in(snapshot.blocks, *mark.block)};
    if (mark.replica)
      placed.replica = static_cast<std::uint8_t>(snapshot.position_of(*mark.replica));
    marks.push_back({placed, is_new ? mark.block : nullptr});
  }
}

Digest key_of(const Scope& scope, const KeyParts& parts) {
  Digest context = parts.schedule;
  context += parts.memory.rest;
  if (!applies(scope)) return exact_key(parts, context);

  AbstractState state;
  for (const auto& [placed, unplaced] : parts.memory.marks) {
    state.marks.push_back(placed);
    if (unplaced != nullptr) state.marks.back().block = index_in(parts.blocks, *unplaced);
  }
  forget_past::abstract(scope, parts.turn, parts.tree, parts.replicas, parts.roles, state);
  return canonical_key(state, context);
}

}  // namespace beegees::block_summaries
