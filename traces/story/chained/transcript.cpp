// Tells each step of a run in its order, with where its messages go and what becomes of its timers.

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include <fmt/format.h>

#include "traces/story/chained/message_wording.hpp"
#include "traces/story/chained/step_story.hpp"
#include "traces/story/summary.hpp"

namespace beegees {
namespace {

/// `reached` get the message, sooner or later.
std::string delivery_in_words(const Trace& trace, const Send& send, const ReplicaSet& reached) {
  const std::string what =
      fmt::format("The {} of replica {}", kind_in_words(send.message), sender_of(send.message));
  if (send.to == Send::To::everyone)
    return fmt::format("{} goes to everyone, and reaches {}.", what, replicas_in_words(reached));
  const View view = view_of(send.message);
  if (view > trace.views && reached.empty())
    return fmt::format("{} is for view {}, which the run does not get to.", what, view);
  const ReplicaId leader = trace.setup.config.leader_of(view);
  // A Byzantine replica knows every message, and has no step for its arrival.
  const bool is_byzantine = trace.setup.byzantine.contains(leader);
  return fmt::format("{} goes to {}, the leader of view {}{}.", what,
                     leader_in_words(trace.setup, view), view,
                     is_byzantine || reached.contains(leader) ? "" : ", and does not arrive");
}

std::string headline_of(const Trace& trace, ReplicaId replica, const std::vector<Act>& acts) {
  if (acts.empty()) return std::string(healing_in_words);
  std::vector<std::string> phrases;
  phrases.reserve(acts.size());
  for (const Act& act : acts) phrases.push_back(act.in_words(true));
  const char* role = trace.setup.byzantine.contains(replica) ? "Byzantine replica" : "Replica";
  return fmt::format("{} {} {}.", role, replica, list_in_words(phrases));
}

}  // namespace

std::vector<ToldStep> transcript_of(const Trace& trace, bool with_deliveries) {
  std::map<MessageKey, ReplicaSet> receivers;
  for (const Trace::Step& step : trace.steps) {
    if (const auto message = step.message()) receivers[key_of(*message)].insert(step.replica);
  }
  std::vector<ToldStep> told;
  View reached = 1;
  View acted_in = 1;
  tell_steps(trace, [&](const Trace::Step& step, const StepStory& story) {
    std::vector<Note> notes;
    for (const Act& act : story.acts) notes.insert(notes.end(), act.notes.begin(), act.notes.end());
    notes.insert(notes.end(), story.notes.begin(), story.notes.end());
    std::vector<std::string> timers;
    for (const Effect& effect : step.effects) {
      if (const auto* send = std::get_if<Send>(&effect); send != nullptr && with_deliveries)
        notes.push_back({Note::Kind::detail,
                         delivery_in_words(trace, *send, receivers[key_of(send->message)])});
      if (std::holds_alternative<SetTimer>(effect) || std::holds_alternative<CancelTimer>(effect))
        timers.push_back(effect_in_words(trace, effect));
    }
    if (!timers.empty()) notes.push_back({Note::Kind::detail, "It " + list_in_words(timers) + "."});
    if (const auto state = trace.fields.find(told.size()); state != trace.fields.end())
      notes.push_back({Note::Kind::state, state_in_words(state->second)});
    // Byzantine mail for a far view does not take the run there.
    const bool is_mail = step.get<Vote>() != nullptr || step.get<NewView>() != nullptr;
    const bool is_idle =
        step.first_sent<Proposal>() == nullptr && step.first_sent<NewView>() == nullptr;
    if (step.view_about() && !(is_mail && is_idle)) acted_in = std::max(acted_in, step.view);
    reached = std::max(reached, step.view <= acted_in ? step.view : acted_in + 1);
    told.push_back({step.replica, reached, headline_of(trace, step.replica, story.acts),
                    std::move(notes), story.holds_back});
  });
  return told;
}

std::vector<ToldStep> Trace::told_steps() const { return transcript_of(*this, true); }

}  // namespace beegees
