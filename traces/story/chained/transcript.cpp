// Tells each step of a run in its order, with where its messages go and what becomes of its timers.

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "traces/story/chained/message_wording.hpp"
#include "traces/story/chained/step_teller.hpp"
#include "traces/story/summary.hpp"

namespace beegees {
namespace {

/// Whom each message reaches, sooner or later.
class Deliveries {
 public:
  explicit Deliveries(const Trace& trace) : trace_(trace) {
    for (const Trace::Step& step : trace_.steps) {
      if (const auto message = step.message()) receivers_[key_of(*message)].insert(step.replica);
    }
  }

  std::string in_words(const Send& send) const {
    constexpr std::array kinds{"proposal", "vote", "New-view"};
    const auto known = receivers_.find(key_of(send.message));
    const ReplicaSet reached = known != receivers_.end() ? known->second : ReplicaSet{};
    const std::string what = fmt::format("The {} of replica {}", kinds.at(send.message.index()),
                                         sender_of(send.message));
    if (send.to == Send::To::everyone)
      return fmt::format("{} goes to everyone, and reaches {}.", what, replicas_in_words(reached));
    const View view = view_of(send.message);
    if (view > trace_.views && reached.empty())
      return fmt::format("{} is for view {}, which the run does not get to.", what, view);
    const ReplicaId leader = trace_.setup.config.leader_of(view);
    // A Byzantine replica knows every message, and has no step for its arrival.
    const bool is_byzantine = trace_.setup.byzantine.contains(leader);
    return fmt::format("{} goes to {}, the leader of view {}{}.", what,
                       leader_in_words(trace_.setup, view), view,
                       is_byzantine || reached.contains(leader) ? "" : ", and does not arrive");
  }

 private:
  using Key = std::tuple<std::size_t, ReplicaId, View, Digest>;

  static Key key_of(const Message& message) {
    return {message.index(), sender_of(message), view_of(message), block_in(message).digest()};
  }

  const Trace& trace_;
  std::map<Key, ReplicaSet> receivers_;
};

}  // namespace

std::vector<ToldStep> Trace::told_steps() const {
  const Deliveries deliveries(*this);
  StepTeller teller(*this);
  std::vector<ToldStep> told;
  told.reserve(steps.size());
  View reached = 1;
  for (const Step& step : steps) {
    const StepStory story = teller.next();
    std::vector<Note> notes = notes_of(story);
    for (const Effect& effect : step.effects) {
      if (const auto* send = std::get_if<Send>(&effect))
        notes.push_back({Note::Kind::detail, deliveries.in_words(*send)});
    }
    if (std::string timers = timers_in_words(*this, step); !timers.empty())
      notes.push_back({Note::Kind::detail, std::move(timers)});
    if (const auto state = fields.find(told.size()); state != fields.end())
      notes.push_back({Note::Kind::state, state_in_words(state->second)});
    reached = std::max(reached, step.view);
    told.push_back({step.replica, reached, headline_of(*this, step, story), std::move(notes),
                    story.holds_back});
  }
  return told;
}

}  // namespace beegees
