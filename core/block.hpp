#pragma once

#include <atomic>
#include <optional>
#include <string_view>

#include <boost/smart_ptr/intrusive_ptr.hpp>

#include "core/digest.hpp"

namespace beegees {

struct BlockContent;
struct Certificate;
struct Report;
using Reports = SmallVector<Report>;

/// Why a block is invalid.
struct Flaw {
  /// The part that is to blame. A flaw never depends on a later part, which lets a search skip
  /// every block that shares the parts up to it.
  enum class Part { header, new_views, parent, qc };

  Part part;
  std::string_view reason;  ///< A string literal that completes "invalid, because ...".
};

namespace detail {
struct BlockNode;
void intrusive_ptr_add_ref(const BlockNode* node);
void intrusive_ptr_release(const BlockNode* node);
}  // namespace detail

/// An immutable block, named by its content and cheap to copy. It owns everything it refers to, so
/// replicas share blocks without a store that `step` would have to change.
///
/// The default value is genesis, which is its own parent and carries a QC on itself.
class Block {
 public:
  Block() = default;

  /// `flaw` is the protocol's verdict on `content`. Keeping it here is what makes recursive
  /// validity cost one check per block. Hosts get blocks from `Protocol::seal`.
  Block(BlockContent content, std::optional<Flaw> flaw);

  const BlockContent& content() const;
  View view() const;
  ReplicaId proposer() const;
  const Block& parent() const;
  const Certificate& qc() const;
  /// The block that this block's QC certifies.
  const Block& certified() const;
  const Batch& batch() const;
  const Reports& new_views() const;

  const Digest& digest() const;
  std::uint32_t height() const;
  const std::optional<Flaw>& flaw() const;
  bool valid() const { return !flaw(); }
  bool is_genesis() const { return !node_; }

  /// Whether `ancestor` is on this block's chain. A block extends itself.
  bool extends(const Block& ancestor) const;
  bool conflicts_with(const Block& other) const { return !extends(other) && !other.extends(*this); }

  bool operator==(const Block& other) const {
    return node_ == other.node_ || digest() == other.digest();
  }
  void hash(Hasher& hasher) const { hasher.add(digest()); }

 private:
  friend struct detail::BlockNode;
  const detail::BlockNode& node() const;

  boost::intrusive_ptr<const detail::BlockNode> node_;
};

/// The highest block that both extend.
const Block& common_ancestor(const Block& left, const Block& right);

/// `voter`'s signature on `block`. Signatures are symbolic: hosts see to it that none is forged.
struct Vote {
  ReplicaId voter = 0;
  Block block{};

  bool operator==(const Vote&) const = default;
  void hash(Hasher& hasher) const { hasher.add(voter, block); }
};

/// A quorum certificate (QC), or an attempt at one. The default is the QC on genesis.
struct Certificate {
  Block block{};
  ReplicaSet voters{};                 ///< Those who voted for `block` itself.
  std::vector<Vote> indirect_votes{};  ///< Votes for other blocks, offered in its support.

  bool operator==(const Certificate&) const = default;
  void hash(Hasher& hasher) const { hasher.add(block, voters, indirect_votes); }
};

/// The signed part of a New-view, which a block can hold: on entering `view`, `sender` stood at
/// `block`. That is its latest vote or its highest certified block, as the protocol has it.
struct Report {
  View view = 0;
  ReplicaId sender = 0;
  Block block{};

  bool operator==(const Report&) const = default;
  void hash(Hasher& hasher) const { hasher.add(view, sender, block); }
};

struct BlockContent {
  View view = 0;
  ReplicaId proposer = 0;
  Block parent{};
  Certificate qc{};
  Batch batch{};
  Reports new_views{};  ///< Empty in a fast block.

  void hash(Hasher& hasher) const { hasher.add(view, proposer, parent, qc, batch, new_views); }
};

/// Whether a report shows that the leader of the parent's view equivocated.
inline bool reports_rival(const Report& report, const Block& parent) {
  return report.block.view() == parent.view() && report.block != parent;
}

namespace detail {

struct BlockNode {
  BlockContent content{};
  std::optional<Flaw> flaw{};
  Digest digest{};
  std::uint32_t height = 0;
  /// An ancestor at a skew-binary distance, which makes `extends` logarithmic.
  const BlockNode* jump = &genesis;
  mutable std::atomic<std::uint32_t> owners{0};

  static const BlockNode genesis;
  static void destroy(const BlockNode* node);
};

inline void intrusive_ptr_add_ref(const BlockNode* node) {
  node->owners.fetch_add(1, std::memory_order_relaxed);
}
inline void intrusive_ptr_release(const BlockNode* node) {
  if (node->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) BlockNode::destroy(node);
}

}  // namespace detail

inline const detail::BlockNode& Block::node() const {
  return node_ ? *node_ : detail::BlockNode::genesis;
}
inline const BlockContent& Block::content() const { return node().content; }
inline View Block::view() const { return content().view; }
inline ReplicaId Block::proposer() const { return content().proposer; }
inline const Block& Block::parent() const { return content().parent; }
inline const Certificate& Block::qc() const { return content().qc; }
inline const Block& Block::certified() const { return qc().block; }
inline const Batch& Block::batch() const { return content().batch; }
inline const Reports& Block::new_views() const { return content().new_views; }
inline const Digest& Block::digest() const { return node().digest; }
inline std::uint32_t Block::height() const { return node().height; }
inline const std::optional<Flaw>& Block::flaw() const { return node().flaw; }

inline bool Block::extends(const Block& ancestor) const {
  const std::uint32_t goal = ancestor.height();
  const detail::BlockNode* at = &node();
  while (at->height > goal) at = at->jump->height >= goal ? at->jump : &at->content.parent.node();
  return at->digest == ancestor.digest();
}

}  // namespace beegees

template <>
struct std::hash<beegees::Block> {
  std::size_t operator()(const beegees::Block& block) const noexcept { return block.digest().low; }
};
