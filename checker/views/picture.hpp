#pragma once

#include "checker/views/horizon.hpp"

namespace beegees {

/// A property's mark on a block of the tree.
struct PlacedMark {
  static constexpr std::uint8_t nobody = 0xff;

  std::uint64_t label = 0;  ///< The property and the tag.
  BlockIndex block = genesis_index;
  std::uint8_t replica = nobody;  ///< A position among the stances.
};

/// What a key is made of: a state with all that cannot matter left out. It keeps the indices of the
/// tree and the order of the stances; `canonical_key` gets rid of both.
struct Picture {
  /// Each link is a drawn block or `no_block`.
  struct Vertex {
    std::uint64_t facts;  ///< Anything that is not a link.
    BlockIndex parent;    ///< The nearest drawn ancestor.
    BlockIndex certified;
    BlockIndex commits;
    BlockIndex cap;
    BlockMask rivals;
  };

  struct Replica {
    std::uint8_t role = 0;
    BlockIndex reported = no_block;
    BlockIndex lock = no_block;
    BlockIndex committed = no_block;
    BlockMask vouches = 0;
    BlockMask votes = 0;

    auto operator<=>(const Replica&) const = default;
  };

  /// `roles` is in the order of `stances`. `memory` must outlive the picture.
  Picture(const Scope& scope, const BlockTree& tree, const Horizon& horizon,
          std::span<const Stance> stances, std::span<const std::uint8_t> roles,
          std::span<const PlacedMark> memory);

  BlockMask drawn = 0;
  std::array<Vertex, max_blocks> vertices;  ///< Only those that are drawn are set.
  SmallVector<Replica, 7> replicas;
  std::span<const PlacedMark> marks;
};

/// How a replica appears in a picture, but for its role.
Picture::Replica look_of(const Scope& scope, const BlockTree& tree, const Horizon& horizon,
                         const Stance& stance);

/// The same for two pictures that differ only in how blocks and replicas are numbered, and
/// different for any others. `context` is whatever else tells states apart.
Digest canonical_key(const Picture& picture, const Digest& context);

}  // namespace beegees
