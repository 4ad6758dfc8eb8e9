#include "checker/replay/stall.hpp"

#include "checker/replay/described_states.hpp"

namespace beegees {
namespace {

/// The work grows with the square of a flood, and a story must not keep its reader waiting.
constexpr std::size_t most_replayed_steps = 1'000'000;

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
    play_until_timeout();
    if (steps_.empty()) return std::nullopt;
    stall_.last_step = steps_.back();
    for (std::size_t place = 0, replayed = 0; place < steps_.size(); ++place) {
      const std::optional<Message> mail = mail_in(trace_.steps[steps_[place]]);
      if (!mail || view_of(*mail) < stall_.view) continue;
      replayed += steps_.size() - place;
      if (replayed > most_replayed_steps) return std::nullopt;
      stall_.mail.push_back({steps_[place], forgotten_in(place)});
      if (view_of(*mail) == stall_.view) count(*mail, !stall_.mail.back().forgotten_in);
    }
    for (LeaderStall::Count& count : stall_.counts) count.lacking = lacking_for(count);
    stall_.state = describe_state(protocol_, states_.back(), trace_);
    return std::move(stall_);
  }

 private:
  const Event& event_of(std::size_t step) const {
    return std::get<Input>(trace_.steps[step].action).event;
  }

  void play_until_timeout() {
    for (std::size_t i = 0; i < trace_.steps.size(); ++i) {
      const auto* input = trace_.steps[i].get<Input>();
      if (input == nullptr || input->replica != stall_.leader) continue;
      Actor leader = states_.back();
      if (leader.times_out_on(input->event) && leader.view_timer() >= stall_.view) return;
      leader.handle(protocol_, config_, input->event);
      steps_.push_back(i);
      states_.push_back(std::move(leader));
    }
  }

  std::optional<std::size_t> forgotten_in(std::size_t place) const {
    Actor without = states_[place];
    for (std::size_t later = place; later < steps_.size(); ++later) {
      if (later > place) without.handle(protocol_, config_, event_of(steps_[later]));
      if (protocol_.equal(without.state(), states_[later + 1].state())) return steps_[later];
    }
    return std::nullopt;
  }

  void count(const Message& mail, bool is_kept) {
    const auto is_of_its_kind = [&](const LeaderStall::Count& count) {
      return count.example.index() == mail.index() &&
             (std::holds_alternative<NewView>(mail) || block_in(count.example) == block_in(mail));
    };
    auto count = std::ranges::find_if(stall_.counts, is_of_its_kind);
    if (count == stall_.counts.end()) count = stall_.counts.insert(count, {mail, {}});
    if (!is_kept) return;
    count->example = mail;
    count->senders.insert(sender_of(mail));
  }

  bool would_propose(const Message& example, const ReplicaSet& senders) const {
    Actor leader = states_.back();
    const auto proposes_on = [&](const Event& event) {
      return std::ranges::any_of(leader.handle(protocol_, config_, event), sent<Proposal>);
    };
    for (const ReplicaId sender : senders) {
      if (proposes_on(arrival_of(as_if_from(sender, example)))) return true;
    }
    const Timer wait{Timer::Kind::leader, stall_.view};
    return !senders.empty() && leader.is_armed(wait) && proposes_on(wait);
  }

  ReplicaSet lacking_for(const LeaderStall::Count& count) const {
    const ReplicaSet others = ReplicaSet::range(0, config_.replicas) - count.senders;
    if (!would_propose(count.example, others)) return {};
    ReplicaSet needed = others;
    // The faulty ones go first, since nobody can count on them.
    std::vector order(others.begin(), others.end());
    std::ranges::stable_partition(order, [&](ReplicaId id) { return !trace_.setup.is_honest(id); });
    for (const ReplicaId other : order) {
      if (would_propose(count.example, needed - ReplicaSet{other})) needed.erase(other);
    }
    return needed;
  }

  const Protocol& protocol_;
  const Trace& trace_;
  const Config& config_ = trace_.setup.config;
  LeaderStall stall_;
  /// The leader's own steps, and its state before each and after the last.
  std::vector<std::size_t> steps_;
  std::vector<Actor> states_{Actor(protocol_, stall_.leader)};
};

}  // namespace

std::optional<LeaderStall> stall_in(const Model& model, const Trace& trace) try {
  const Account::Outcome* violation = trace.first_violation();
  if (violation == nullptr || !trace.death.empty() || trace.is_as_recorded) return std::nullopt;
  const std::optional<View> view = stalled_view(trace, *violation);
  return view ? StallFinder(model, trace, *view).find() : std::nullopt;
} catch (const detail::ProtocolError&) {
  return std::nullopt;  // The rules have died on events that no run has given them.
}

}  // namespace beegees
