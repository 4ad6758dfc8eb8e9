#pragma once

#include "checker/engines/views/abstraction/block_tree.hpp"

namespace beegees {

/// Where a replica is when a view ends.
enum class Standing : std::uint8_t {
  in_step,  ///< Its timers would give the view up.
  behind,   ///< They would not: it has not entered the view.
  // The QC on a guaranteed view's block has reached it before the block, and taken it past the
  // view.
  overtaken_by_new_view,
  overtaken_by_votes,
  overtaken_as_leader,  ///< By votes, which it takes only if it leads the next view.
};

constexpr bool is_overtaken(Standing standing) { return standing > Standing::behind; }

/// A running replica's `Sketch` and the votes that it has signed, in terms of a `BlockTree`.
struct AbstractReplica {
  ReplicaId id = 0;
  BlockIndex reported = genesis_index;
  BlockIndex lock = genesis_index;
  BlockIndex committed = genesis_index;
  /// It has given the view up without a vote. Only where a property is told of timeouts.
  bool has_timed_out = false;
  Standing standing = Standing::in_step;
  BlockMask earlier_votes = 0;
  BlockMask voted = 0;
  Digest exact_state{};  ///< In place of the sketch, where keys hold every bit.

  bool operator==(const AbstractReplica&) const = default;
};

/// One for each running replica, by ascending id.
using AbstractReplicas = SmallVector<AbstractReplica, 7>;

/// A property's mark on a block of the tree.
struct PlacedMark {
  static constexpr std::uint8_t nobody = 0xff;

  std::uint64_t label = 0;  ///< The property and the tag.
  BlockIndex block = genesis_index;
  std::uint8_t replica = nobody;  ///< A position among the replicas.
};

constexpr std::uint64_t stir(std::uint64_t word) {
  word *= 0x9e3779b97f4a7c15;
  return word ^ word >> 29U;
}

/// Packs small numbers into a word.
class Facts {
 public:
  Facts& flag(bool value) { return field(value ? 1 : 0, 1); }
  Facts& field(std::uint64_t value, unsigned bits) {
    word_ = word_ << bits | value;
    return *this;
  }
  /// For what may not fit. Two words are then equal only by the chance of a hash.
  Facts& fold(std::uint64_t value) {
    word_ = stir(stir(word_ + 1)) ^ value;
    return *this;
  }
  std::uint64_t word() const { return word_; }

 private:
  std::uint64_t word_ = 0;
};

/// What a key is made of: a state with all that cannot matter left out. It keeps the indices of the
/// tree and the order of the replicas; `canonical_key` gets rid of both.
struct AbstractState {
  /// Each link is a kept block or `no_block`.
  struct Vertex {
    std::uint64_t facts;  ///< Anything that is not a link.
    BlockIndex parent;    ///< The nearest kept ancestor.
    BlockIndex certified;
    BlockIndex commits;
    BlockIndex cap;
    BlockMask rivals;
  };

  struct ReplicaVertex {
    std::uint8_t role = 0;
    BlockIndex reported = no_block;
    BlockIndex lock = no_block;
    BlockIndex committed = no_block;
    BlockMask vouches = 0;
    BlockMask votes = 0;
    bool has_timed_out = false;
    Standing standing = Standing::in_step;

    auto operator<=>(const ReplicaVertex&) const = default;
  };

  BlockMask kept = 0;
  std::array<Vertex, max_blocks> vertices;  ///< Only those that are kept are set.
  SmallVector<ReplicaVertex, 7> replicas;
  SmallVector<PlacedMark, 16> marks;
};

/// By index, the number that a key gives each block that it keeps. `no_block` stays as it is.
using Places = std::array<BlockIndex, max_blocks + 1>;

/// The same for two states that differ only in how blocks and replicas are numbered, and
/// different for any others. `context` is whatever else tells states apart.
Digest canonical_key(const AbstractState& state, const Digest& context, Places* places = nullptr);

}  // namespace beegees
