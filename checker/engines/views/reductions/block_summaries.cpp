#include "checker/engines/views/reductions/block_summaries.hpp"

#include <algorithm>

namespace beegees::block_summaries {
namespace {

/// Equal for two new blocks if one can stand for the other.
BlockSummary projection(const ExpansionContext& context, BlockSummary summary) {
  if (context.merges_blocks) {
    return {.parent = summary.parent,
            .certified = summary.certified,
            .valid = summary.valid,
            .rivals = summary.rivals,
            .extras = summary.extras};
  }
  const BlockTree& tree = context.snapshot.tree;
  for (; !holds(context.distinct_parents, summary.parent);
       summary.parent = tree[summary.parent].parent)
    summary.cap = std::min(summary.cap, tree[summary.parent].cap);
  if (last_view::one_view_left(context.scope, summary.view) ||
      forget_past::ignores_cap(context.end, summary)) {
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
  hasher.add(context, digest_of_set(parts.end.tree.all()));
  for (const AbstractReplica& replica : parts.end.replicas) {
    hasher.add(replica.exact_state, digest_of_set(replica.voted));
    if (replica.has_timed_out) hasher.add(replica.id);
    if (is_overtaken(replica.standing)) hasher.add(replica.standing);
  }
  return hasher.finish();
}

std::uint32_t extras_of(const Reads& reads, const BlockContent& content) {
  std::size_t extras = reads.has(Read::names) ? content.proposer + 1 : 0;
  if (reads.has(Read::counts)) {
    extras |= (content.qc.block.is_genesis() ? 0 : content.qc.voters.size()) << 8U;
    extras |= content.new_views.size() << 16U;
  }
  return static_cast<std::uint32_t>(extras);
}

BlockIndex place_of(const Scope& scope, std::uint32_t property, std::span<const Block> blocks,
                    const Block& marked) try {
  return index_in(blocks, marked);
} catch (const UnsupportedState&) {
  if (property >= scope.model.properties.size()) throw;
  throw PropertyError(*scope.model.properties[property],
                      "its remember marks a block that nobody proposed");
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
  summary.extras = extras_of(scope.reads, content);
  if (scope.reads.has(Read::rivals)) {
    for (const Report& report : content.new_views) {
      if (reports_rival(report, content.parent)) {
        summary.rivals |= only(index_in(blocks, report.block));
      }
    }
  }
  return summary;
}

void update_from(AbstractReplica& replica, const Scope& scope, const Actor& actor,
                 std::span<const Block> blocks) {
  if (!applies(scope)) return update_after_timeouts(replica, scope, actor);
  const Sketch sketch = scope.protocol.sketch(actor.state());
  replica.reported = index_in(blocks, sketch.reported);
  replica.lock = index_in(blocks, sketch.lock);
  replica.committed = index_in(blocks, sketch.committed);
  replica.earlier_votes = 0;
  for (const Block& block : sketch.earlier_votes) {
    replica.earlier_votes |= only(index_in(blocks, block));
  }
}

void update_after_timeouts(AbstractReplica& replica, const Scope& scope, const Actor& actor) {
  if (applies(scope)) return;
  replica.exact_state = actor.digest(scope.protocol);
}

std::optional<std::size_t> DistinctBlocks::find_or_add(const ExpansionContext& context,
                                                       const BlockSummary& summary,
                                                       const Digest& reception) {
  if (!applies(context.scope)) return std::nullopt;
  const std::pair projected(projection(context, summary), reception);
  const auto found = std::ranges::find(projections_, projected);
  if (found != projections_.end()) return found - projections_.begin();
  projections_.push_back(projected);
  return std::nullopt;
}

Digest digest_of_leader(const ExpansionContext& context, const Actor& actor,
                        const Observations& observations) {
  const Scope& scope = context.scope;
  Hasher hasher;
  if (!applies(scope)) {
    actor.hash(scope.protocol, hasher.add(observations));
    return hasher.finish();
  }
  for (const Observation& observation : observations) {
    if (observation.sends<Proposal>() != nullptr) continue;
    const Block& block = observation.block;
    is_proposal(observation)
        ? hasher.add(projection(
              context, summarize(scope, context.snapshot.blocks, block.content(), block.valid())))
        : hasher.add(observation);
  }
  if (!scope.traits.promises.leader_is_stateless) {
    hasher.add(scope.protocol.sketch(actor.state()));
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
    PlacedMark placed{std::uint64_t{mark.property} << 32U | mark.tag, no_block};
    if (const auto position = mark.replica ? snapshot.position_of(*mark.replica) : std::nullopt) {
      placed.replica = static_cast<std::uint8_t>(*position);
    } else if (mark.replica) {
      // Such a replica is never renamed, so its id can stay.
      placed.label |= std::uint64_t{*mark.replica + 1} << 40U;
    }
    const bool is_new = mark.block->view() > snapshot.turn.view;
    if (!is_new) placed.block = place_of(scope, mark.property, snapshot.blocks, *mark.block);
    marks.push_back({placed, mark.property, is_new ? *mark.block : Block{}});
  }
}

Digest key_of(const KeyParts& parts) {
  const Scope& scope = parts.end.scope;
  Digest context = parts.schedule;
  context += parts.memory.rest;
  if (!applies(scope)) return exact_key(parts, context);

  AbstractState state;
  for (const auto& [placed, property, unplaced] : parts.memory.marks) {
    state.marks.push_back(placed);
    if (placed.block == no_block)
      state.marks.back().block = place_of(scope, property, parts.blocks, unplaced);
  }
  if (offered_blocks::views_left(scope, parts.end.turn.view) != 0)
    return offered_blocks::key_of(parts.end, parts.roles, state, context);
  forget_past::abstract(parts.end, parts.roles, state);
  if (scope.reads.has(Read::counts, Read::names)) {
    constexpr std::uint64_t no_property = std::uint64_t{max_properties + 1} << 32U;
    for (const BlockIndex block : EachOf{state.kept}) {
      state.marks.push_back({no_property | parts.end.tree[block].extras, block});
    }
  }
  return canonical_key(state, context);
}

}  // namespace beegees::block_summaries
