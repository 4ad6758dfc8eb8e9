// A node's own names and values, in words.
#pragma once

#include "traces/nodes/run.hpp"

namespace beegees::nodes {

/// "12.5Δ".
std::string time_in_words(Time time);

/// A long name loses its middle, since names may differ at either end.
std::string block_in_words(std::string_view name);

/// "replica 1 commits B at height 3, where replica 0 has committed A".
std::string fork_in_words(std::uint64_t height, std::string_view who, std::string_view block,
                          std::string_view other_who, std::string_view other_block);

/// "{view: 3, block: A} signed by 0, 1 and 3". It is cut short after about `room` bytes.
std::string value_in_words(const Value& value, std::size_t room);

/// Without a label's echo in a field, and without the sender's own signature.
std::string message_in_words(const Value& message, const Caption& caption, ReplicaId sender,
                             std::size_t room);

}  // namespace beegees::nodes
