#include "traces/story/chained/step_story.hpp"

#include <fmt/format.h>

#include "traces/story/chained/message_wording.hpp"

namespace beegees {

std::string headline_of(const Trace& trace, const Trace::Step& step, const StepStory& story) {
  if (story.acts.empty()) return std::string(healing_in_words);
  std::vector<std::string> phrases;
  phrases.reserve(story.acts.size());
  for (const Act& act : story.acts) phrases.push_back(act.in_words(true));
  return fmt::format("{} {} {}.",
                     trace.setup.byzantine.contains(step.replica) ? "Byzantine replica" : "Replica",
                     step.replica, list_in_words(phrases));
}

std::vector<Note> notes_of(const StepStory& story) {
  std::vector<Note> notes;
  for (const Act& act : story.acts) notes.insert(notes.end(), act.notes.begin(), act.notes.end());
  notes.insert(notes.end(), story.notes.begin(), story.notes.end());
  return notes;
}

}  // namespace beegees
