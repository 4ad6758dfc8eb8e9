// The blocks that a built-in node has, and how it gets those that it lacks.
#pragma once

#include <map>
#include <set>

#include "core/nodes/node.hpp"

namespace beegees::nodes {

using BlockName = std::string;
inline constexpr const char* genesis = "genesis";

template <class Block>
BlockName name_of(const Signed<Block>& block) {
  return block_name(view_of(*block), block.digest());
}

/// As `Effects::propose` takes it.
inline std::optional<BlockName> unless_genesis(const BlockName& name) {
  return name == genesis ? std::nullopt : std::optional(name);
}

/// The last block that a replica has committed.
struct Head {
  BlockName block = genesis;
  View view = 0;
  std::uint64_t height = 0;
  BEEGEES_STRUCT(Head, block, view, height);
};

/// Asks for a block and its ancestors, as far as they are of views above `above`.
struct GetBlocks {
  BlockName block{};
  View above = 0;
  BEEGEES_STRUCT(GetBlocks, block, above);
};

/// The answer, from that block down.
template <class Block>
struct Blocks {
  std::vector<Signed<Block>> chain{};
  BEEGEES_STRUCT(Blocks, chain);
};

/// Requests to all other replicas. Each is sent once, until a timer that has the name of their
/// struct says that an answer is overdue.
template <class Request>
class Requests {
 public:
  void send(const Self& self, auto& effects, const Request& request) {
    if (sent_.empty()) effects.set_timer(Request::struct_name, 2 * max_delay);
    if (!sent_.insert(request).second) return;
    effects.send(ReplicaSet::range(0, self.replicas()) - ReplicaSet{self.id}, request);
  }
  void expire(const Expiry& expiry) {
    if (expiry.timer == Request::struct_name) sent_.clear();
  }
  const std::set<Request>& sent() const { return sent_; }

 private:
  std::set<Request> sent_;
};

/// The part of a disk that holds blocks.
template <class Block>
struct Ledger {
  std::vector<Signed<Block>> blocks{};  ///< All that the replica has had, committed or not.
  Head head{};
  BEEGEES_STRUCT(Ledger, blocks, head);
};

/// It takes any `Block` for which there are functions `view_of` and `parent_of`.
template <class Block>
class BlockStore {
 public:
  BlockStore() = default;
  explicit BlockStore(const Ledger<Block>& stored) : ledger_{.head = stored.head} {
    for (const Signed<Block>& block : stored.blocks) add(block);
  }

  const Ledger<Block>& ledger() const { return ledger_; }
  const Head& head() const { return ledger_.head; }

  const Signed<Block>* find(const BlockName& name) const {
    const auto found = places_.find(name);
    return found == places_.end() ? nullptr : &ledger_.blocks[found->second];
  }

  /// Returns whether it is new.
  bool add(const Signed<Block>& block) {
    const bool is_new = places_.try_emplace(name_of(block), ledger_.blocks.size()).second;
    if (is_new) ledger_.blocks.push_back(block);
    return is_new;
  }

  /// Whether the block is the head, or it has every block from there up to it.
  bool is_connected(const BlockName& name) const { return base_of(name) == head().block; }

  /// Commits a connected block and its ancestors. Returns whether any was new.
  bool commit(const BlockName& name, auto& effects) {
    if (name == head().block || !is_connected(name)) return false;
    for (const Signed<Block>& block : branch(name, head().view) | std::views::reverse) {
      ledger_.head = {name_of(block), view_of(*block), head().height + 1};
      effects.commit(head().block, head().height);
    }
    return true;
  }

  /// If `name` is on another branch than the head, the head goes back to genesis.
  void rewind_for(const BlockName& name) {
    if (!is_connected(name) && !lacks(base_of(name))) ledger_.head = {};
  }

  /// Asks for the highest block that it lacks on the way from `top` down to the head, if any.
  void fetch(const BlockName& top, const Self& self, auto& effects) {
    const BlockName& base = base_of(top);
    if (lacks(base)) requests_.send(self, effects, {base, head().view});
  }
  void expire(const Expiry& expiry) { requests_.expire(expiry); }

  void answer(ReplicaId asker, const GetBlocks& request, auto& effects) const {
    const Blocks<Block> found{branch(request.block, request.above)};
    if (!found.chain.empty()) effects.send({asker}, found);
  }

  /// Adds the block that it has asked for, and its ancestors. A name vouches for the content, so no
  /// signature is needed. Returns whether any was new.
  bool take(const Blocks<Block>& answer) {
    if (answer.chain.empty()) return false;
    BlockName wanted = name_of(answer.chain.front());
    if (std::ranges::count(requests_.sent(), wanted, &GetBlocks::block) == 0) return false;
    bool has_news = false;
    for (const Signed<Block>& block : answer.chain) {
      if (name_of(block) != wanted) break;
      has_news |= add(block);
      wanted = parent_of(*block);
    }
    return has_news;
  }

 private:
  bool lacks(const BlockName& name) const { return name != genesis && find(name) == nullptr; }

  /// From `top` down, as far as it has the blocks and they are of views above `above`.
  std::vector<Signed<Block>> branch(const BlockName& top, View above) const {
    std::vector<Signed<Block>> blocks;
    for (auto* at = find(top); at != nullptr && view_of(**at) > above; at = find(parent_of(**at)))
      blocks.push_back(*at);
    return blocks;
  }

  /// The first name from `top` down whose block it lacks, or which is no later than the head.
  const BlockName& base_of(const BlockName& top) const {
    const BlockName* name = &top;
    for (auto* at = find(top); at != nullptr && view_of(**at) > head().view; at = find(*name))
      name = &parent_of(**at);
    return *name;
  }

  Ledger<Block> ledger_;
  std::map<BlockName, std::size_t> places_;
  Requests<GetBlocks> requests_;
};

}  // namespace beegees::nodes
