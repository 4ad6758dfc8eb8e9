#pragma once

// Phrases that any report may need.

#include <chrono>
#include <span>
#include <string>

#include "properties/setup.hpp"

namespace beegees {

/// "A1", "A1 and B2", "A1, B2 and A3".
std::string list_in_words(std::span<const std::string> items);

/// With a capital and a full stop.
std::string as_sentence(std::string text);

/// "2", "0, 1 and 3", "0 to 66 and 70".
std::string ids_in_words(const ReplicaSet& replicas);

/// "nobody", "replica 2", "replicas 0, 1 and 3".
std::string replicas_in_words(const ReplicaSet& replicas);

/// "replica 1", "faulty replica 2", "Byzantine replica 3".
std::string leader_in_words(const Setup& setup, View view);

/// "12,345".
std::string number_in_words(std::uint64_t number);

/// "1 view", "12,345 views".
std::string count_in_words(std::uint64_t count, std::string_view noun);

/// "about 40 s", "about 3 hours", "more than 1,000 days".
std::string rough_time_in_words(std::chrono::duration<double> time);

/// "beegees", "beegees with small-quorum".
std::string rules_in_words(std::string_view protocol, std::span<const std::string> mutations);

}  // namespace beegees
