// Colours put the blocks in an order that does not depend on their numbering. The key is then a
// hash of the whole abstract state in that order, so a poor colouring can cost a merge but never
// cause one.

#include <algorithm>

#include "checker/engines/views/abstraction/abstract_state.hpp"

namespace beegees {
namespace {

using Colour = std::uint64_t;
/// By block index. The entry for `no_block` is a constant.
template <class T>
using PerBlock = std::array<T, max_blocks + 1>;

/// Keeps the same colour apart when it comes through different links.
Colour via(int link, Colour colour) { return std::rotl(colour, 5 * link); }

std::uint64_t status_of(const AbstractState::ReplicaVertex& replica) {
  const auto standing = static_cast<std::uint64_t>(replica.standing);
  return (standing << 1U | (replica.has_timed_out ? 1U : 0U)) << 32U | replica.role;
}

class Numbering {
 public:
  explicit Numbering(const AbstractState& state) : state_(state) {
    for (const BlockIndex block : EachOf{state.kept}) {
      order_[size_++] = block;
      own_[block] = state.vertices[block].facts;
    }
    for (const PlacedMark& mark : state.marks) own_[mark.block] += stir(stir(mark.label + 1));
    Ties ties = refine();
    for (std::size_t round = 1; ties.count > 0 && round <= 2 * size_; ++round) {
      const std::size_t before = ties.count;
      for (const BlockIndex block : blocks()) own_[block] = colour_[block];
      ties = refine();
      if (ties.count < before) continue;
      // Blocks that no further pass tells apart are nearly always interchangeable, so any one may
      // be singled out.
      own_[ties.first] += stir(round);
      ties = refine();
    }
    place_[no_block] = no_block;
    for (std::size_t i = 0; i < size_; ++i) place_[order_[i]] = static_cast<BlockIndex>(i);
  }

  std::span<const BlockIndex> blocks() const { return {order_.data(), size_}; }
  std::uint64_t place(BlockIndex block) const { return place_[block]; }
  const Places& places() const { return place_; }
  BlockMask places(BlockMask blocks) const {
    BlockMask mask = 0;
    for (const BlockIndex block : EachOf{blocks}) mask |= only(place_[block]);
    return mask;
  }

 private:
  struct Ties {
    std::size_t count = 0;
    BlockIndex first = no_block;
  };

  /// Lets each block's colour take in those of all that it is linked with, and sorts by the result.
  Ties refine() {
    colour_[no_block] = 0;
    for (const BlockIndex block : EachOf{state_.kept}) {
      const AbstractState::Vertex& vertex = state_.vertices[block];
      colour_[block] = 0;  // Genesis links to itself.
      colour_[block] = stir(stir(own_[block]) + via(1, colour_[vertex.parent]) +
                            via(2, colour_[vertex.certified]) + via(3, colour_[vertex.commits]) +
                            via(4, colour_[vertex.cap]) + via(5, sum(vertex.rivals)));
      received_[block] = 0;
    }
    received_[no_block] = 0;
    for (std::size_t i = 0; i < state_.replicas.size(); ++i) spread_replica(i);
    for (BlockMask rest = state_.kept; rest != 0; rest &= ~only(newest(rest))) {
      spread_block(newest(rest));
    }
    for (const BlockIndex block : EachOf{state_.kept}) {
      colour_[block] = stir(colour_[block] + via(1, colour_[state_.vertices[block].parent]));
    }
    return sort_by_colour();
  }

  void spread_replica(std::size_t index) {
    const AbstractState::ReplicaVertex& replica = state_.replicas[index];
    Colour colour = status_of(replica) + via(1, colour_[replica.reported]) +
                    via(2, colour_[replica.lock]) + via(3, colour_[replica.committed]) +
                    via(4, sum(replica.vouches)) + via(5, sum(replica.votes));
    for (const PlacedMark& mark : state_.marks) {
      if (mark.replica == index) colour += stir(colour_[mark.block] + mark.label);
    }
    colour = stir(colour + 1);
    for (const PlacedMark& mark : state_.marks) {
      if (mark.replica == index) received_[mark.block] += stir(colour + mark.label);
    }
    received_[replica.reported] += via(1, colour);
    received_[replica.lock] += via(2, colour);
    received_[replica.committed] += via(3, colour);
    for (const BlockIndex block : EachOf{replica.vouches}) received_[block] += via(4, colour);
    for (const BlockIndex block : EachOf{replica.votes}) received_[block] += via(5, colour);
  }

  void spread_block(BlockIndex block) {
    const AbstractState::Vertex& vertex = state_.vertices[block];
    const Colour colour = colour_[block] = stir(colour_[block] + received_[block]);
    received_[vertex.parent] += via(6, colour);
    received_[vertex.certified] += via(7, colour);
    received_[vertex.commits] += via(9, colour);
    received_[vertex.cap] += via(10, colour);
    for (const BlockIndex rival : EachOf{vertex.rivals}) received_[rival] += via(8, colour);
  }

  Colour sum(BlockMask blocks) const {
    Colour total = 0;
    for (const BlockIndex block : EachOf{blocks}) total += colour_[block];
    return total;
  }

  Ties sort_by_colour() {
    for (std::size_t i = 1; i < size_; ++i) {
      const BlockIndex block = order_[i];
      std::size_t at = i;
      for (; at > 0 && colour_[order_[at - 1]] > colour_[block]; --at) order_[at] = order_[at - 1];
      order_[at] = block;
    }
    Ties ties;
    for (std::size_t i = size_; i-- > 1;) {
      if (colour_[order_[i - 1]] == colour_[order_[i]]) ties = {ties.count + 1, order_[i]};
    }
    return ties;
  }

  const AbstractState& state_;
  std::size_t size_ = 0;
  std::array<BlockIndex, max_blocks> order_;
  Places place_;
  PerBlock<Colour> own_;
  PerBlock<Colour> colour_;
  PerBlock<Colour> received_;
};

BlockMask linked_blocks(const AbstractState& state) {
  const auto set_of = [](auto... links) { return ((links == no_block ? 0 : only(links)) | ...); };
  BlockMask linked = 0;
  for (const BlockIndex block : EachOf{state.kept}) {
    const AbstractState::Vertex& vertex = state.vertices[block];
    linked |= set_of(vertex.parent, vertex.certified, vertex.commits, vertex.cap) | vertex.rivals;
  }
  for (const AbstractState::ReplicaVertex& replica : state.replicas) {
    linked |=
        set_of(replica.reported, replica.lock, replica.committed) | replica.vouches | replica.votes;
  }
  for (const PlacedMark& mark : state.marks) linked |= only(mark.block);
  return linked;
}

Digest digest_of_mark(const Numbering& numbering, const PlacedMark& mark) {
  const std::array words{mark.label, numbering.place(mark.block)};
  return digest_of_words(words);
}

}  // namespace

Digest canonical_key(const AbstractState& state, const Digest& context, Places* places) {
  ensure((linked_blocks(state) & ~state.kept) == 0, "a key holds every block that it links to");
  const Numbering numbering(state);
  if (places != nullptr) *places = numbering.places();
  const auto links = [&](auto... blocks) {
    std::uint64_t word = 0;
    ((word = word << 8U | numbering.place(blocks)), ...);
    return word;
  };

  using ReplicaWords = std::array<std::uint64_t, 5>;
  SmallVector<ReplicaWords, 7> replicas;
  for (const AbstractState::ReplicaVertex& replica : state.replicas) {
    replicas.push_back(
        {links(replica.reported, replica.lock, replica.committed) << 8U | status_of(replica),
         numbering.places(replica.vouches), numbering.places(replica.votes)});
  }
  Digest shared = context;
  for (const PlacedMark& mark : state.marks) {
    const Digest digest = digest_of_mark(numbering, mark);
    if (mark.replica == PlacedMark::nobody) {
      shared += digest;
    } else {
      replicas[mark.replica][3] += digest.high;
      replicas[mark.replica][4] += digest.low;
    }
  }
  std::ranges::sort(replicas);

  std::array<std::uint64_t, 3 + 3 * max_blocks + 5 * max_searched_replicas> words;
  auto* end = std::ranges::copy(std::array{shared.high, shared.low, std::uint64_t{replicas.size()}},
                                words.begin())
                  .out;
  for (const ReplicaWords& replica : replicas) end = std::ranges::copy(replica, end).out;
  for (const BlockIndex block : numbering.blocks()) {
    const AbstractState::Vertex& vertex = state.vertices[block];
    *end++ = vertex.facts;
    *end++ = links(vertex.parent, vertex.certified, vertex.commits, vertex.cap);
    *end++ = numbering.places(vertex.rivals);
  }
  return digest_of_words({words.begin(), end});
}

}  // namespace beegees
