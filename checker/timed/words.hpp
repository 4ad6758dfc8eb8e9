#pragma once

// The size of messages, in the paper's unit: a word holds a constant number of signatures and
// hashes. Batches and the fetching of older blocks are not counted. docs/results/comparison.md has
// the table.

#include "core/nodes/value.hpp"
#include "core/protocol.hpp"

namespace beegees::timed {

/// One count for each way to sign.
struct Words {
  std::uint64_t plain = 0;      ///< Every signature is a word.
  std::uint64_t threshold = 0;  ///< Signatures on one message combine into a word.
  std::uint64_t snark = 0;      ///< So does a whole set of New-views.

  static Words all(std::uint64_t count) { return {count, count, count}; }

  Words& operator+=(const Words& other) {
    plain += other.plain;
    threshold += other.threshold;
    snark += other.snark;
    return *this;
  }
  friend Words operator+(Words left, const Words& right) { return left += right; }
  friend Words operator*(std::uint64_t copies, const Words& words) {
    return {copies * words.plain, copies * words.threshold, copies * words.snark};
  }
  bool operator==(const Words&) const = default;
};

Words words_in(const Protocol& protocol, const Config& config, const Message& message);
/// A node's message has the words of its signatures, and at least one.
Words words_in(const nodes::Value& message);

}  // namespace beegees::timed
