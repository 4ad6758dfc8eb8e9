// Simplex, as Commonware specifies it. docs/reference/rivals.md has the source and the differences.
#pragma once

#include "core/nodes/block_store.hpp"

namespace beegees::nodes::simplex {

/// It names its parent, and holds no certificate.
struct Block {
  View view = 0;
  BlockName parent = genesis;
  View parent_view = 0;
  std::uint32_t payload = 0;
  BEEGEES_STRUCT(Block, view, parent, parent_view, payload);
};

inline View view_of(const Block& block) { return block.view; }
inline const BlockName& parent_of(const Block& block) { return block.parent; }

// The three votes.

struct Notarize {
  View view = 0;
  BlockName block = genesis;
  BEEGEES_STRUCT(Notarize, view, block);
};

struct Nullify {
  View view = 0;
  BEEGEES_STRUCT(Nullify, view);
};

struct Finalize {
  View view = 0;
  BlockName block = genesis;
  BEEGEES_STRUCT(Finalize, view, block);
};

/// Asks for the certificates of the views between the two.
struct GetCertificates {
  View above = 0;
  View below = 0;
  BEEGEES_STRUCT(GetCertificates, above, below);
};

/// A signed block is a proposal. A vote that a quorum has signed is a certificate: a notarization,
/// a nullification or a finalization.
using Message = std::variant<Signed<Notarize>, Signed<Finalize>, Signed<Nullify>, Signed<Block>,
                             GetCertificates, GetBlocks, Blocks<Block>>;

}  // namespace beegees::nodes::simplex
