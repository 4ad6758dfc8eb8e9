#pragma once

// The facts of a replica's step, in the one order that every engine uses, and a form in which they
// can be kept for later.

#include <algorithm>

#include "checker/model/actor.hpp"
#include "properties/property.hpp"

namespace beegees {

enum class FactKind : std::uint8_t {
  proposed,
  voted,
  committed,
  view_ended,
  sent,
  timed_out,
  sketched,
  submitted,
  logged,
};

/// As a property's source spells it.
std::string_view name_of(FactKind kind);

class FactKinds {
 public:
  /// Those that any of `properties` looks at.
  explicit FactKinds(std::span<const Property* const> properties);
  explicit FactKinds(const Property& property) : FactKinds(std::array{&property}) {}

  bool has(std::same_as<FactKind> auto... any) const { return (bits_ & (bit(any) | ...)) != 0; }
  /// Whether some are beyond proposals, votes, commits and the ends of views.
  bool has_further() const { return bits_ >= bit(FactKind::sent); }

 private:
  static unsigned bit(FactKind kind) { return 1U << static_cast<unsigned>(kind); }

  unsigned bits_ = 0;
};

/// A fact that owns what it refers to.
struct Observation {
  using Payload = std::variant<Message, Sketch>;

  FactKind kind = FactKind::proposed;
  bool is_honest = false;  ///< `Proposed::by_honest_leader` or `ViewEnded::honest_after_gst`.
  bool after_gst = false;
  Stall stall = Stall::none;
  ReplicaId replica = 0;     ///< Of a proposal, the proposer.
  std::uint64_t number = 0;  ///< A view or a request.
  Block block{};
  Block cause{};
  std::shared_ptr<const Payload> payload{};

  static Observation of(const Proposed& fact) {
    return {.is_honest = fact.by_honest_leader,
            .after_gst = fact.after_gst,
            .replica = fact.block.proposer(),
            .block = fact.block};
  }
  static Observation of(const Voted& fact) {
    return {.kind = FactKind::voted, .replica = fact.replica, .block = fact.block};
  }
  static Observation of(const Committed& fact) {
    return {.kind = FactKind::committed,
            .replica = fact.replica,
            .block = fact.block,
            .cause = fact.cause};
  }
  static Observation of(const ViewEnded& fact) {
    return {.kind = FactKind::view_ended,
            .is_honest = fact.honest_after_gst,
            .stall = fact.stall,
            .number = fact.view};
  }
  static Observation of(const facts::Sent& fact) {
    return {.kind = FactKind::sent,
            .replica = fact.replica,
            .payload = std::make_shared<Payload>(fact.message)};
  }
  static Observation of(const facts::TimedOut& fact) {
    return {.kind = FactKind::timed_out, .replica = fact.replica, .number = fact.view};
  }
  static Observation of(const facts::Sketched& fact) {
    return {.kind = FactKind::sketched,
            .replica = fact.replica,
            .payload = std::make_shared<Payload>(fact.sketch)};
  }
  static Observation of(const facts::Submitted& fact) {
    return {.kind = FactKind::submitted, .replica = fact.replica, .number = fact.request};
  }
  static Observation of(const facts::Logged& fact) {
    return {.kind = FactKind::logged,
            .replica = fact.replica,
            .number = fact.request,
            .block = fact.block};
  }

  /// Calls `tell` with the fact. `honest` is the run's honest replicas.
  void visit(const ReplicaSet& honest, const auto& tell) const {
    switch (kind) {
      case FactKind::proposed:
        return tell(Proposed{block, is_honest, after_gst});
      case FactKind::voted:
        return tell(Voted{replica, block});
      case FactKind::committed:
        return tell(Committed{replica, block, cause});
      case FactKind::view_ended:
        return tell(ViewEnded{static_cast<View>(number), is_honest, stall, honest});
      case FactKind::sent:
        return tell(facts::Sent{replica, std::get<Message>(*payload)});
      case FactKind::timed_out:
        return tell(facts::TimedOut{replica, static_cast<View>(number)});
      case FactKind::sketched:
        return tell(facts::Sketched{replica, std::get<Sketch>(*payload)});
      case FactKind::submitted:
        return tell(facts::Submitted{replica, number});
      case FactKind::logged:
        return tell(facts::Logged{replica, number, block});
    }
  }

  /// The message, if this is the sending of an `M`.
  template <class M>
  const M* sends() const {
    return kind == FactKind::sent ? std::get_if<M>(&std::get<Message>(*payload)) : nullptr;
  }

  bool operator==(const Observation& other) const;
  void hash(Hasher& hasher) const;
};

using Observations = SmallVector<Observation, 3>;

inline bool is_proposal(const Observation& observation) {
  return observation.kind == FactKind::proposed;
}

/// Its flags are set when it is told, since one leader's search serves views before and after GST.
inline Observation proposal_of(const Block& block) {
  return {.replica = block.proposer(), .block = block};
}

/// One step of one replica. Make it just before `actor` handles `event`.
class ObservedStep {
 public:
  /// Of the further facts, only the `wanted` ones are worked out.
  ObservedStep(const Protocol& protocol, FactKinds wanted, ReplicaId replica, const Actor& actor,
               const Event& event)
      : protocol_(protocol),
        wanted_(wanted),
        replica_(replica),
        actor_(actor),
        event_(event),
        tells_timeout_(wanted.has(FactKind::timed_out) && actor.times_out_on(event)) {
    if (wanted.has(FactKind::sketched)) old_sketch_ = protocol.sketch(actor.state());
  }

  /// Appends what the step did. A block that was proposed before is not proposed again.
  void note_facts(const Effects& effects, Observations& observations) const {
    for (const Effect& effect : effects) {
      const auto* proposal = signed_by<Proposal>(replica_, effect);
      if (proposal == nullptr) continue;
      Observation observation = proposal_of(proposal->block);
      if (std::ranges::find(observations, observation) == observations.end())
        observations.push_back(std::move(observation));
    }
    for_each_fact(effects,
                  [&](const auto& fact) { observations.push_back(Observation::of(fact)); });
  }

  /// Calls `tell` with each fact but the proposals, which come first and are the caller's to tell.
  void for_each_fact(const Effects& effects, const auto& tell) const {
    if (tells_timeout_) tell(facts::TimedOut{replica_, std::get<Timer>(event_).view});
    if (wanted_.has(FactKind::submitted) && std::holds_alternative<Request>(event_))
      tell(facts::Submitted{replica_, std::get<Request>(event_).id});
    const auto* handled = std::get_if<Proposal>(&event_);
    for (const Effect& effect : effects) {
      if (const auto* commit = std::get_if<Commit>(&effect)) {
        tell(Committed{replica_, commit->block,
                       handled != nullptr ? handled->block : commit->block});
        if (!wanted_.has(FactKind::logged)) continue;
        for (const RequestId request : commit->requests) {
          tell(facts::Logged{replica_, request, commit->block});
        }
      } else if (const auto* send = std::get_if<Send>(&effect)) {
        if (sender_of(send->message) != replica_) continue;
        if (const auto* vote = sent<Vote>(effect)) tell(Voted{replica_, vote->block});
        if (wanted_.has(FactKind::sent)) tell(facts::Sent{replica_, send->message});
      }
    }
    if (!old_sketch_) return;
    const Sketch sketch = protocol_.sketch(actor_.state());
    if (sketch != *old_sketch_) tell(facts::Sketched{replica_, sketch});
  }

 private:
  const Protocol& protocol_;
  FactKinds wanted_;
  ReplicaId replica_;
  const Actor& actor_;
  const Event& event_;
  bool tells_timeout_;
  std::optional<Sketch> old_sketch_;
};

}  // namespace beegees
