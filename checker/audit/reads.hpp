#pragma once

#include <string_view>

#include "properties/facts.hpp"

namespace beegees {

/// What a property may depend on beyond which committed block extends which. A search leaves out of
/// its keys, and does not vary, what no property reads.
enum class Read : std::uint8_t {
  guarantees,        ///< Which views are after GST and have an honest leader.
  view_order,        ///< Which QCs get votes, and how the views of blocks compare.
  chains,            ///< Each commit, and all views and links of the blocks that it gets.
  voted_blocks,      ///< Which block gets a vote, and not only what its QC certifies.
  voters,            ///< Which replica casts a vote.
  forged_proposals,  ///< Byzantine leaders' blocks, whether or not anyone gets them.
  honest_leaders,    ///< Whether the leader of a view without guarantees is honest.
  gst,               ///< Whether GST has come, in a view whose leader is faulty.
  sketches,          ///< Replicas' sketches, messages and timeouts.
  rivals,            ///< The rivals that a block's New-views report.
  counts,            ///< How many signers a QC has, and how many New-views a block.
  names,             ///< The ids of replicas, and who proposed a block.
  details,           ///< Anything else in a block.
};

inline constexpr std::size_t read_count = static_cast<std::size_t>(Read::details) + 1;

/// As reports spell it.
std::string_view name_of(Read read);
std::string_view name_of(Observes level);

/// The lowest level that allows it.
Observes level_of(Read read);

class Reads {
 public:
  /// All that a property of that level may read.
  static Reads up_to(Observes level) {
    Reads reads;
    for (std::size_t i = 0; i < read_count; ++i) {
      if (const auto read = static_cast<Read>(i); level_of(read) <= level) reads.add(read);
    }
    return reads;
  }

  bool has(std::same_as<Read> auto... any) const { return (bits_ & (bit(any) | ...)) != 0; }

  /// Whatever is beyond `Read::view_order` brings `Read::chains` with it.
  Reads& add(Read read) {
    bits_ |= bit(read);
    if (read > Read::view_order) bits_ |= bit(Read::view_order) | bit(Read::chains);
    return *this;
  }

  Reads& add(const Reads& other) {
    bits_ |= other.bits_;
    return *this;
  }

  std::vector<Read> list() const {
    std::vector<Read> all;
    for (std::size_t i = 0; i < read_count; ++i) {
      if (const auto read = static_cast<Read>(i); has(read)) all.push_back(read);
    }
    return all;
  }

  /// The lowest level that allows them all.
  Observes level() const { return bits_ == 0 ? Observes::outcomes : level_of(list().back()); }

  bool operator==(const Reads&) const = default;
  void hash(Hasher& hasher) const { hasher.add(bits_); }

 private:
  static unsigned bit(Read read) { return 1U << static_cast<unsigned>(read); }

  unsigned bits_ = 0;
};

}  // namespace beegees
