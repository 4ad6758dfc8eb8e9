// What a commit rests on, or what holds it back: the QCs that lead down from a message. It goes by
// the blocks alone, so it is true whatever the commit rule.
#pragma once

#include "traces/trace.hpp"

namespace beegees {

/// A certified block, the block that its QC certifies, and so on.
using QcChain = SmallVector<Block>;

/// From `certified` down, with at most `length` blocks and without genesis.
QcChain qc_chain_from(const Block& certified, std::size_t length);

/// The highest block that the last of a chain extends, and every rival that is reported above it.
Block highest_undisputed(const QcChain& chain);

/// Sentences on a chain that is not empty: its links, its gaps in views, and the rivals that are
/// reported in them. `holder` names what has the first QC.
std::vector<std::string> qc_chain_in_words(const Trace& trace, std::string_view holder,
                                           const QcChain& chain);

}  // namespace beegees
