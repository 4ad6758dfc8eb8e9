#pragma once

#include <algorithm>

#include "checker/engines/messages/exhaustive_adversary.hpp"
#include "checker/search/state_space.hpp"

namespace beegees::messages {

/// The actions to try in one world, numbered: each event at each replica, and then each forgery.
class EnabledActions {
 public:
  EnabledActions(const Terms& terms, World world) : terms_(terms), world_(std::move(world)) {
    for (View view = 1; view <= terms.last; ++view) {
      events_.emplace_back(Timer{Timer::Kind::view, view});
      events_.emplace_back(Timer{Timer::Kind::leader, view});
    }
    if (world_.restarts() < terms.bounds.restarts) events_.emplace_back(Start{});
  }

  const World& world() const { return world_; }

  Action at(Choice choice) {
    if (choice >= input_count()) return Forge{forgeries().at(choice - input_count())};
    return Input{static_cast<ReplicaId>(choice / events_.size()), events_[choice % events_.size()]};
  }

  /// The choices that are legal and can make a difference, in ascending order.
  std::vector<Choice> useful() {
    std::vector<Choice> choices;
    for (const ReplicaId replica : world_.live()) {
      Actor trial = world_.actor(replica);
      for (std::size_t i = 0; i < events_.size(); ++i) {
        if (!affects(replica, trial, events_[i]) && !is_owed(replica, events_[i])) continue;
        const auto choice = static_cast<Choice>(replica * events_.size() + i);
        if (!world_.objection(at(choice))) choices.push_back(choice);
      }
    }
    for (std::size_t i = 0; i < forgeries().size(); ++i) {
      choices.push_back(static_cast<Choice>(input_count() + i));
    }
    return choices;
  }

 private:
  std::size_t input_count() const { return world_.setup().config.replicas * events_.size(); }

  const std::vector<Block>& forgeries() {
    if (!forgeries_) forgeries_ = possible_forgeries(terms_, world_);
    return *forgeries_;
  }

  // `trial` is a copy of the replica, before and after.
  bool affects(ReplicaId replica, Actor& trial, const Event& event) const {
    if (const auto* timer = std::get_if<Timer>(&event)) {
      // Once an honest replica has passed the last view, giving it up is a step into the next.
      const bool is_beyond = *timer == Timer{Timer::Kind::view, terms_.last} &&
                             world_.synchrony().passed(replica) == terms_.last;
      return trial.is_armed(*timer) && !is_beyond;
    }
    if (trial.is_restart(event)) return true;
    const Protocol& protocol = *world_.model().protocol;
    const Effects effects = trial.handle(protocol, world_.setup().config, event);
    const auto is_remark = [](const Effect& effect) {
      return std::holds_alternative<Remark>(effect);
    };
    const Actor& actor = world_.actor(replica);
    if (std::ranges::all_of(effects, is_remark) && protocol.equal(trial.state(), actor.state())) {
      return false;
    }
    trial = actor;
    return true;
  }

  // After GST timers wait for some deliveries, so those count even if the replica ignores them.
  bool is_owed(ReplicaId replica, const Event& event) const {
    const Setup& setup = world_.setup();
    const auto is_awaited = [&](ReplicaId sender, View view) {
      return setup.honest_after_gst(view) && setup.config.leader_of(view) == replica &&
             setup.is_honest(sender) &&
             (world_.signatures().blocks_of(view).empty() ||
              world_.actor(replica).is_armed({Timer::Kind::leader, view}));
    };
    if (const auto* vote = std::get_if<Vote>(&event))
      return setup.honest_after_gst(vote->block.view()) &&
             is_awaited(vote->voter, vote->block.view() + 1);
    if (const auto* new_view = std::get_if<NewView>(&event)) {
      return is_awaited(new_view->report.sender, new_view->report.view);
    }
    const auto* proposal = std::get_if<Proposal>(&event);
    return proposal != nullptr && setup.honest_after_gst(proposal->block.view()) &&
           world_.synchrony().passed(replica) < proposal->block.view();
  }

  const Terms& terms_;
  World world_;
  std::vector<Event> events_ = possible_mail(terms_, world_);
  std::optional<std::vector<Block>> forgeries_;
};

}  // namespace beegees::messages
