#pragma once

// Later views read a block only through its summary, and a replica only through its sketch. The
// audit tests that what a replica does next follows from those. If so, two states that agree in
// them have the same future. So keys hold nothing else, and a leader need make only one block for
// each summary. A Byzantine leader can still make that block twice, with different batches, in
// order to equivocate. Without this reduction, keys hold every bit of replicas and blocks.

#include "checker/engines/views/expansion_context.hpp"
#include "checker/engines/views/observation.hpp"

namespace beegees::block_summaries {

inline bool applies(const Scope& scope) { return scope.reductions.block_summaries; }

/// `blocks` holds all that `content` refers to.
BlockSummary summarize(const Scope& scope, std::span<const Block> blocks,
                       const BlockContent& content, bool valid);

/// Brings all but `voted` up to date. `blocks` holds every block that the replica has seen.
void update_from(AbstractReplica& replica, const Scope& scope, const Actor& actor,
                 std::span<const Block> blocks);
/// The same after timeouts alone, which leave a sketch as it was.
void update_after_timeouts(AbstractReplica& replica, const Scope& scope, const Actor& actor);

/// The new blocks of one view that none can stand for.
class DistinctBlocks {
 public:
  /// The number of the earlier block that stands for this one. If none does, it is added.
  /// `reception` is as `ViewStart::reception_of` gives it.
  std::optional<std::size_t> find_or_add(const ExpansionContext& context,
                                         const BlockSummary& summary, const Digest& reception);

 private:
  SmallVector<std::pair<BlockSummary, Digest>, 32> projections_;
};

/// Equal for two ways in which a leader spends its view, if one can stand for the other.
Digest digest_of_leader(const ExpansionContext& context, const Actor& actor,
                        const Observations& observations);

/// What the properties remember, in terms of a block tree.
struct AbstractMemory {
  /// `monitor` may hold blocks of the view after `snapshot`.
  AbstractMemory(const Scope& scope, const Monitor& monitor, const Snapshot& snapshot);

  struct Mark {
    PlacedMark placed;
    std::uint32_t property;
    Block unplaced;  ///< A block of that next view, whose index is not known yet.
  };
  std::vector<Mark> marks;
  Digest rest;
};

/// A state at the end of a view.
struct KeyParts {
  const ViewEnd& end;
  std::span<const Block> blocks;
  std::span<const std::uint8_t> roles;
  const AbstractMemory& memory;
  Digest schedule;
};

Digest key_of(const KeyParts& parts);

}  // namespace beegees::block_summaries
