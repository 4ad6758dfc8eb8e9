#pragma once

// Phrases for the parts of a trace. Block names appear as they are: escape the results.

#include <chrono>
#include <span>

#include "traces/trace.hpp"

namespace beegees {

/// "A1", "A1 and B2", "A1, B2 and A3".
std::string list_in_words(std::span<const std::string> items);

/// "nobody", "replica 2", "replicas 0, 1 and 3", "replicas 0 to 66 and 70".
std::string replicas_in_words(const ReplicaSet& replicas);

/// "1 view", "12,345 views".
std::string count_in_words(std::uint64_t count, std::string_view noun);

/// "about 40 s", "about 3 hours", "more than 1,000 days".
std::string rough_time_in_words(std::chrono::duration<double> time);

/// "beegees", "beegees with small-quorum".
std::string rules_in_words(std::string_view protocol, std::span<const std::string> mutations);

/// "replica 1 gets the proposal A3", "replica 0 times out in view 2".
std::string event_in_words(const Trace& trace, const trace::Step& step);

/// "votes for A3", "commits A1". A remark is its own text.
std::string effect_in_words(const Trace& trace, const trace::Effect& effect);

}  // namespace beegees
