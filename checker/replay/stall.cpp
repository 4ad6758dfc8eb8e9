#include "checker/replay/stall.hpp"

#include "checker/replay/described_states.hpp"

namespace beegees {
namespace {

/// The work grows with the square of a flood, and a story must not keep its reader waiting.
constexpr std::size_t most_replayed_steps = 50'000;

std::optional<Message> mail_in(const Trace::Step& step) {
  return step.get<Proposal>() != nullptr ? std::nullopt : step.message();
}

/// That of the violation, or else the one whose leader hears from the most replicas.
std::optional<View> stalled_view(const Trace& trace, const Account::Outcome& violation) {
  const Setup& setup = trace.setup;
  std::set<View> proposed_in;
  std::map<View, ReplicaSet> heard;
  bool has_healed = false;
  for (const Trace::Step& step : trace.steps) {
    has_healed = has_healed || step.get<Heal>() != nullptr;
    for (const Effect& effect : step.effects) {
      if (const auto* proposal = sent<Proposal>(effect)) proposed_in.insert(proposal->block.view());
    }
    const std::optional<Message> mail = mail_in(step);
    if (!mail || step.replica != setup.config.leader_of(view_of(*mail))) continue;
    if (has_healed || setup.after_gst(view_of(*mail)))
      heard[view_of(*mail)].insert(sender_of(*mail));
  }
  const auto stalls = [&](View view) {
    return setup.is_honest(setup.config.leader_of(view)) && !proposed_in.contains(view);
  };
  const bool is_endless = trace.heals || trace.loop_start;
  if (!is_endless) {
    const bool is_it = setup.after_gst(violation.views) && stalls(violation.views);
    return is_it ? std::optional(violation.views) : std::nullopt;
  }
  std::optional<View> best;
  for (const auto& [view, senders] : heard) {
    if (stalls(view) && (!best || senders.size() > heard[*best].size())) best = view;
  }
  // With too little mail, it is news only if no later leader gets any further.
  if (best && heard[*best].size() < setup.config.quorum() &&
      proposed_in.upper_bound(*best) != proposed_in.end())
    return std::nullopt;
  return best;
}

Message as_if_from(ReplicaId sender, Message message) {
  if (auto* vote = std::get_if<Vote>(&message)) vote->voter = sender;
  if (auto* new_view = std::get_if<NewView>(&message)) new_view->report.sender = sender;
  return message;
}

class StallFinder {
 public:
  StallFinder(const Model& model, const Trace& trace, View view)
      : protocol_(*model.protocol), trace_(trace), stall_{view, config_.leader_of(view), 0} {}

  std::optional<LeaderStall> find() && {
    const std::size_t replayed_steps = list_steps();
    if (steps_.empty() || replayed_steps > most_replayed_steps) return std::nullopt;
    stall_.last_step = steps_.back();
    for (Actor leader = leader_; const std::size_t step : steps_) {
      leader.handle(protocol_, config_, event_of(step));
      digests_.push_back(state_digest(leader));
    }
    for (std::size_t place = 0; place < steps_.size(); ++place) {
      if (const std::optional<Message> mail = mail_of(steps_[place])) take(*mail, place);
      leader_.handle(protocol_, config_, event_of(steps_[place]));
    }
    stall_.would_propose_on_timer = outcome_of({}, {}) == Outcome::proposes_on_timer;
    for (LeaderStall::Count& count : stall_.counts) measure(count);
    stall_.state = describe_state(protocol_, leader_, trace_);
    return std::move(stall_);
  }

 private:
  enum class Outcome { stalls, proposes_on_timer, proposes };

  const Event& event_of(std::size_t step) const {
    return std::get<Input>(trace_.steps[step].action).event;
  }

  /// A vote or a New-view for the leader's view or a later one.
  std::optional<Message> mail_of(std::size_t step) const {
    const std::optional<Message> mail = mail_in(trace_.steps[step]);
    return mail && view_of(*mail) >= stall_.view ? mail : std::nullopt;
  }

  Digest state_digest(const Actor& actor) const {
    Hasher hasher;
    protocol_.hash(actor.state(), hasher);
    return hasher.finish();
  }

  /// Returns how many steps it takes to try them without each message.
  std::size_t list_steps() {
    std::size_t mail = 0;
    std::size_t replayed_steps = 0;
    for (std::size_t i = 0; i < trace_.steps.size(); ++i) {
      const auto* input = trace_.steps[i].get<Input>();
      if (input == nullptr || input->replica != stall_.leader) continue;
      const View view = steps_.empty() ? 0 : trace_.steps[steps_.back()].view_timer;
      if (view >= stall_.view && input->event == Event(Timer{Timer::Kind::view, view})) break;
      steps_.push_back(i);
      if (mail_of(i)) ++mail;
      replayed_steps += mail;
    }
    return replayed_steps;
  }

  // A later copy would make up for the message, so those are left out too.
  std::optional<std::size_t> forgotten_in(std::size_t place) const {
    Actor without = leader_;
    for (std::size_t later = place; later < steps_.size(); ++later) {
      const Event& event = event_of(steps_[later]);
      if (event != event_of(steps_[place])) without.handle(protocol_, config_, event);
      if (state_digest(without) == digests_[later]) return steps_[later];
    }
    return std::nullopt;
  }

  void take(const Message& message, std::size_t place) {
    const std::size_t step = steps_[place];
    const bool is_repeat = std::ranges::any_of(stall_.mail, [&](const LeaderStall::Mail& earlier) {
      return earlier.forgotten_in.value_or(step) >= step && mail_of(earlier.step) == message;
    });
    stall_.mail.push_back({step, forgotten_in(place), is_repeat});
    if (view_of(message) != stall_.view) return;

    const auto is_of_its_kind = [&](const LeaderStall::Count& count) {
      return count.example.index() == message.index() &&
             (std::holds_alternative<NewView>(message) ||
              block_in(count.example) == block_in(message));
    };
    auto count = std::ranges::find_if(stall_.counts, is_of_its_kind);
    if (count == stall_.counts.end()) count = stall_.counts.insert(count, {message, {}});
    const bool is_kept = !stall_.mail.back().forgotten_in;
    if (is_kept) count->senders.insert(sender_of(message));
    const auto worth_of = [&](const Message& example) {
      const ReplicaId sender = sender_of(example);
      return std::pair(trace_.setup.is_honest(sender), count->senders.contains(sender));
    };
    if (worth_of(message) > worth_of(count->example)) count->example = message;
  }

  Outcome outcome_of(const Message& example, const ReplicaSet& senders) const {
    Actor leader = leader_;
    const auto proposes_on = [&](const Event& event) {
      return std::ranges::any_of(leader.handle(protocol_, config_, event), sent<Proposal>);
    };
    for (const ReplicaId sender : senders) {
      if (proposes_on(arrival_of(as_if_from(sender, example)))) return Outcome::proposes;
    }
    const Timer wait{Timer::Kind::leader, stall_.view};
    return leader.is_armed(wait) && proposes_on(wait) ? Outcome::proposes_on_timer
                                                      : Outcome::stalls;
  }

  void measure(LeaderStall::Count& count) {
    const ReplicaSet others = ReplicaSet::range(0, config_.replicas) - count.senders;
    const Outcome best = outcome_of(count.example, others);
    if (stall_.would_propose_on_timer || best == Outcome::stalls) return;
    count.lacking = others;
    count.lacks_timer = best == Outcome::proposes_on_timer;
    // The faulty ones go first, since nobody can count on them.
    std::vector order(others.begin(), others.end());
    std::ranges::stable_partition(order, [&](ReplicaId id) { return !trace_.setup.is_honest(id); });
    for (const ReplicaId other : order) {
      if (outcome_of(count.example, count.lacking - ReplicaSet{other}) == best)
        count.lacking.erase(other);
    }
    count_own_mail(count);
  }

  /// A leader may count its own message as it sends it. Then a quorum takes one fewer.
  void count_own_mail(LeaderStall::Count& count) {
    const ReplicaSet enough = count.senders | count.lacking;
    if (enough.contains(stall_.leader) || enough.size() + 1 != config_.quorum()) return;
    for (LeaderStall::Mail& mail : stall_.mail) {
      if (mail.forgotten_in != mail.step) continue;
      const Message message = mail_of(mail.step).value();
      if (sender_of(message) != stall_.leader || view_of(message) != stall_.view ||
          message.index() != count.example.index())
        continue;
      mail.is_known = true;
      count.senders.insert(stall_.leader);
    }
  }

  const Protocol& protocol_;
  const Trace& trace_;
  const Config& config_ = trace_.setup.config;
  LeaderStall stall_;
  Actor leader_{protocol_, stall_.leader};
  /// The leader's own steps until it gives the view up, and the digest of its state after each.
  std::vector<std::size_t> steps_;
  std::vector<Digest> digests_;
};

}  // namespace

std::optional<LeaderStall> stall_in(const Model& model, const Trace& trace) try {
  if (!trace.death.empty() || trace.is_as_recorded) return std::nullopt;
  for (const Account::Outcome& outcome : trace.outcomes) {
    if (outcome.verdict != Verdict::violated) continue;
    if (const auto view = stalled_view(trace, outcome))
      return StallFinder(model, trace, *view).find();
  }
  return std::nullopt;
} catch (const detail::ProtocolError&) {
  return std::nullopt;  // The rules have died on events that no run has given them.
}

}  // namespace beegees
