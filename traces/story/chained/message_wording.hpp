// Phrases for blocks, messages and steps. Block names appear as they are: escape the results.
#pragma once

#include "traces/trace.hpp"
#include "traces/wording.hpp"

namespace beegees {

/// "a QC for A1 from 0, 1 and 3", "a QC for A1 that nobody signed".
std::string qc_in_words(const Trace& trace, const Certificate& qc);

/// "New-view for view 3 (reporting A2, with a vote for A1)".
std::string new_view_in_words(const Trace& trace, const NewView& new_view);

inline std::string_view kind_in_words(const Message& message) {
  return std::array{"proposal", "vote", "New-view"}.at(message.index());
}

/// "the proposal A3", "2's vote for A1".
std::string message_in_words(const Trace& trace, const Message& message);

/// Votes and New-views in their order: "votes for A1 (from 0 and 1) and A1 (from 0 again), followed
/// by a New-view that reports A1 (from 2)". A New-view's view is named only if it is not `view`.
std::string mail_in_words(const Trace& trace, std::span<const Message> mail, View view);

/// "replica 1 gets the proposal A3", "replica 0 times out in view 2".
std::string event_in_words(const Trace& trace, const Trace::Step& step);

/// "votes for A3", "commits A1". A remark is its own text.
std::string effect_in_words(const Trace& trace, const Effect& effect);

}  // namespace beegees
