// One step in words. The story, the transcript and the viewer all lay out these same words.
#pragma once

#include <functional>

#include "traces/trace.hpp"

namespace beegees {

inline constexpr std::string_view healing_in_words =
    "The network heals: what has not arrived is lost, and faulty replicas fall silent.";

/// Something that a replica does in a step.
struct Act {
  enum class Kind {
    routine,        ///< The story by views leaves it out.
    mail,           ///< It gets a vote or a New-view.
    repeated_mail,  ///< It gets one that it has had.
    wait,           ///< Its leader timer fires.
    proposal,       ///< It makes a block.
    timeout,        ///< It gives up a view in which it has not voted.
    commit,         ///< Or the lack of one.
    other,
  };

  Kind kind;
  std::string verb;  ///< In the plural.
  std::string rest;  ///< What follows the verb, with the space before it.
  std::vector<Note> notes{};
  std::optional<View> view{};  ///< Of the block that it makes or votes for.

  /// "votes for A1", "vote for A1".
  std::string in_words(bool is_singular) const {
    const char* ending = verb.ends_with("sh") || verb.ends_with("ss") || verb == "do" ? "es" : "s";
    return verb + (is_singular ? ending : "") + rest;
  }

  bool operator==(const Act&) const = default;
};

struct StepStory {
  /// The view under which it is told. A late message belongs to its own view.
  View view = 1;
  std::vector<Act> acts{};    ///< None, for the healing of the network.
  std::vector<Note> notes{};  ///< On the step as a whole.
  /// A chain of QCs is long enough for a commit, and its last block is not committed.
  bool holds_back = false;
};

/// Hands `take` each step in turn, with its story.
void tell_steps(const Trace& trace, const std::function<void(const Trace::Step&, StepStory)>& take);

/// `Trace::told_steps`, with or without the notes on where each message goes.
std::vector<ToldStep> transcript_of(const Trace& trace, bool with_deliveries);

}  // namespace beegees
