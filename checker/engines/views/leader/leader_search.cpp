#include "checker/engines/views/leader/leader_search.hpp"

#include <algorithm>

#include "checker/engines/views/reductions/block_summaries.hpp"

namespace beegees {

LeaderOutcomes LeaderSearch::run(const ViewMail& mail) && {
  const LeaderState initial{start_.actors[turn_.leader], start_.observations, turn_.guaranteed};
  keep(initial, has_proposed(initial));
  search(initial);
  // Only what a leader knows from its own past can be changed by other mail or a restart.
  if (!start_.searches_replicas() || scope_.traits.promises.leader_is_stateless ||
      has_proposed(initial))
    return std::move(found_);
  const ReplicaSearch before = mail.search_before_leading();
  for (const Course& course : std::span(before.courses()).subspan(1)) {
    LeaderState later{course.actor, start_.observations, turn_.guaranteed};
    later.observations.insert(later.observations.end(), course.observations.begin(),
                              course.observations.end());
    mail_.assign(course.events.begin(), course.events.end());
    restarts_ = course.restarts;
    visited_.clear();
    search(later);
  }
  return std::move(found_);
}

void LeaderSearch::search(const LeaderState& initial) {
  messages_ = new_views_for_leader(start_);
  for (const auto& for_one_block : votes_for_leader(start_)) {
    messages_.insert(messages_.end(), for_one_block.begin(), for_one_block.end());
  }
  explore(LeaderState(initial));
}

bool LeaderSearch::is_due(const LeaderMessage& message, const LeaderState& leader) const {
  if ((message.after & ~leader.new_views.senders()) != 0) return false;
  if (!scope_.assumptions.hold(Assumption::repeats_ignored)) return true;
  return message.reported == no_block ? std::ranges::find(mail_, &message.event) == mail_.end()
                                      : (leader.new_views.senders() & message.sender) == 0;
}

bool LeaderSearch::has_proposed(const LeaderState& leader) {
  return std::ranges::any_of(leader.observations, is_proposal);
}

void LeaderSearch::handle(LeaderState& leader, const Event& event) {
  mail_.push_back(&event);
  take_step(scope_, start_.config, turn_.leader, leader.actor, event, leader.observations);
  if (scope_.has_open_views()) drop_proposals_before(turn_.view, leader.observations);
}

bool LeaderSearch::has_heard_everyone(const LeaderState& leader) const {
  return (honest_ & ~(turn_.calm ? leader.votes_heard : leader.new_views.senders())) == 0;
}

bool LeaderSearch::is_waiting(const LeaderState& leader) const {
  return leader.actor.is_armed(std::get<Timer>(timer_));
}

void LeaderSearch::keep_if_stalled(const LeaderState& leader) {
  if (leader.is_timely && has_heard_everyone(leader) && !is_waiting(leader) &&
      !has_proposed(leader)) {
    keep(leader, true);
  }
}

void LeaderSearch::explore(LeaderState&& leader) {
  context_.stop.heed();
  if (mail_.size() > 4 * scope_.bounds.replicas * (scope_.bounds.equivocations + 1)) {
    throw UnsupportedState("a leader's state grows without end as its mail is repeated");
  }
  keep_if_stalled(leader);
  SmallVector<const LeaderMessage*, 16> due;
  for (const LeaderMessage& message : messages_) {
    if (is_due(message, leader)) due.push_back(&message);
  }
  const bool timer_is_timely = leader.is_timely && has_heard_everyone(leader);
  if (is_waiting(leader) && (timer_is_timely || wants_any_)) {
    // Copying a leader costs as much as a step.
    if (due.empty()) return fire_timer(std::move(leader), timer_is_timely);
    fire_timer(LeaderState(leader), timer_is_timely);
  }
  for (const LeaderMessage* message : due) deliver(leader, *message);
}

void LeaderSearch::fire_timer(LeaderState&& leader, bool is_timely) {
  leader.is_timely = is_timely;
  leader.has_had_timer = true;
  follow(std::move(leader), timer_);
}

void LeaderSearch::deliver(const LeaderState& leader, const LeaderMessage& message) {
  const bool is_vote = message.reported == no_block;
  ReceivedNewViews new_views = leader.new_views;
  if (!is_vote) new_views.add(message);
  if (is_named_by_new_views(leader) && !visited_.insert(new_views.digest()).second) return;
  LeaderState next = leader;
  next.new_views = std::move(new_views);
  if (is_vote) next.votes_heard |= message.sender;
  follow(std::move(next), message.event);
}

void LeaderSearch::follow(LeaderState&& leader, const Event& event) {
  handle(leader, event);
  const bool proposed = has_proposed(leader);
  if (proposed && ends_at_proposal()) {
    keep(leader, true);
  } else if (is_named_by_new_views(leader) || is_new(leader)) {
    // Unless the protocol promises otherwise, mail can change a leader that does not propose.
    if (proposed || !scope_.traits.promises.proposes_once) keep(leader, proposed);
    explore(std::move(leader));
  }
  mail_.pop_back();
}

bool LeaderSearch::is_new(const LeaderState& leader) {
  Hasher hasher;
  hasher.add(leader.observations, leader.is_timely, leader.votes_heard, leader.new_views.senders());
  leader.actor.hash(scope_.protocol, hasher);
  return visited_.insert(hasher.finish()).second;
}

void LeaderSearch::keep(const LeaderState& leader, bool is_final) {
  Digest result = block_summaries::digest_of_leader(context_, leader.actor, leader.observations);
  for (const Observation& observation : leader.observations) {
    if (is_proposal(observation))
      result += start_.reception_of(observation.block.content(), observation.block.flaw());
  }
  if (is_final && leader.is_timely && timely_results_.insert(result).second) {
    found_.timely.push_back(outcome_of(leader));
  }
  if (wants_any_ && any_results_.insert(result).second) found_.any.push_back(outcome_of(leader));
}

LeaderOutcome LeaderSearch::outcome_of(const LeaderState& leader) const {
  LeaderOutcome outcome{
      .actor = leader.actor, .observations = leader.observations, .restarts = restarts_};
  outcome.mail.reserve(mail_.size());
  for (const Event* event : mail_) outcome.mail.push_back(*event);
  for (const Observation& observation : leader.observations) {
    if (!is_proposal(observation)) continue;
    const Block& block = observation.block;
    outcome.proposals.push_back(
        {block, block_summaries::summarize(scope_, context_.snapshot.blocks, block.content(),
                                           block.valid())});
  }
  return outcome;
}

}  // namespace beegees
