// The interface of a node in C++:
//
//   struct Mine : Node<Message, State, Disk> {
//     Transition step(const Self& self, State state, const Event& event) const;
//   };
//
// `step` is pure. Each life of a replica begins with `State{}` and a `Start`.
#pragma once

#include <algorithm>
#include <functional>
#include <unordered_map>

#include "core/nodes/events.hpp"
#include "core/nodes/signed.hpp"

namespace beegees::nodes {

namespace detail {

struct NoDisk {
  BEEGEES_STRUCT(NoDisk);
};

/// Labels it with the name of its struct, unless it has a label.
Send send_of(Value message, const std::optional<ReplicaSet>& to, std::string_view label);
void add_store_first(Effects& effects, Value disk);

}  // namespace detail

/// The types that a node's `step` is written with. A message is a struct with `BEEGEES_STRUCT`, a
/// `Signed` one, or a variant of those. So is a disk.
template <class MessageType, class StateType, class DiskType = detail::NoDisk>
struct Node {
  using Message = MessageType;
  using State = StateType;
  using Disk = DiskType;

  struct Start {
    std::optional<Disk> disk;  ///< After a restart, the last that was stored.
  };
  struct Receive {
    ReplicaId from;  ///< It is true: channels are authenticated.
    const Message& message;
  };
  using Event = std::variant<Start, Receive, Expiry, Request>;

  /// They happen in their order, and a crash may fall between any two.
  class Effects {
   public:
    /// To everyone, the sender included. The label names the kind of message, by default after its
    /// struct. The network loses mail by kind, and a report counts the runs that had each.
    void broadcast(const Message& message, std::string_view label = {}) {
      add(detail::send_of(encode(message), std::nullopt, label));
    }
    void send(const ReplicaSet& to, const Message& message, std::string_view label = {}) {
      add(detail::send_of(encode(message), to, label));
    }
    /// Replaces a timer of that name. `max_delay` is Δ.
    void set_timer(std::string name, Time after) { add(SetTimer{std::move(name), after}); }
    void cancel_timer(std::string name) { add(CancelTimer{std::move(name)}); }
    void store(const Disk& disk) { add(Store{encode(disk)}); }
    /// Likewise, but ahead of the effects so far. Only commits go before it, since a disk that has
    /// them would keep a restarted replica from reporting them.
    void store_first(const Disk& disk) { detail::add_store_first(list_, encode(disk)); }
    /// Heights count from 1. The same commit may be told again.
    void commit(std::string block, std::uint64_t height) { add(Commit{std::move(block), height}); }
    void enter(View view) { add(Enter{view}); }
    /// Reports a block of this replica's. Without a parent, it is a child of genesis.
    void propose(std::string block, std::optional<std::string> parent, View view) {
      add(Propose{std::move(block), std::move(parent), view});
    }

    nodes::Effects take() && { return std::move(list_); }

   private:
    template <class Kind>
    void add(Kind&& effect) {
      // Most steps have none, and the others have several.
      constexpr std::size_t usual_size = 6;
      if (list_.empty()) list_.reserve(usual_size);
      list_.emplace_back(std::forward<Kind>(effect));
    }

    nodes::Effects list_;
  };

  struct Transition {
    State state;
    Effects effects{};
  };
};

template <class R>
concept NodeRules = requires(const R& rules, const Self& self, typename R::State state,
                             const typename R::Event& event) {
  { rules.step(self, state, event) } -> std::same_as<typename R::Transition>;
};

namespace detail {

/// Running replicas of one kind of node, for one thread. They have numbers from 0.
class Instances {
 public:
  virtual ~Instances() = default;

  virtual void reset(const Committee& committee, std::size_t count) = 0;
  /// A message that is not of the node's type has no effects.
  virtual Effects step(std::size_t instance, ReplicaId replica, const Event& event) = 0;
};

template <NodeRules R>
class InstancesOf final : public Instances {
  using Message = typename R::Message;
  using State = typename R::State;

 public:
  explicit InstancesOf(R rules) : rules_(std::move(rules)) {}

  void reset(const Committee& committee, std::size_t count) override {
    self_ = {committee};
    lives_.resize(count);
    messages_.clear();
  }

  Effects step(std::size_t instance, ReplicaId replica, const Event& event) override {
    Life& life = lives_[instance];
    if (const auto* start = std::get_if<Start>(&event)) {
      life = {start->seed, State{}};
      return play(life, replica, typename R::Start{decode<typename R::Disk>(start->disk)});
    }
    if (const auto* expiry = std::get_if<Expiry>(&event)) return play(life, replica, *expiry);
    if (const auto* request = std::get_if<Request>(&event)) return play(life, replica, *request);

    const auto& [from, value] = std::get<Receive>(event);
    const auto [known, is_new] = messages_.try_emplace(value.digest());
    std::optional<Message>& message = known->second;
    if (is_new) message = decode<Message>(value);
    return message ? play(life, replica, typename R::Receive{from, *message}) : Effects{};
  }

 private:
  struct Life {
    std::uint32_t seed = 0;
    State state{};
  };

  Effects play(Life& life, ReplicaId replica, const typename R::Event& event) {
    self_.id = replica;
    self_.seed = life.seed;
    typename R::Transition next = rules_.step(self_, std::move(life.state), event);
    life.state = std::move(next.state);
    return std::move(next.effects).take();
  }

  const R rules_;
  Self self_;
  std::vector<Life> lives_;
  /// Each is decoded once, and most have several receivers.
  std::unordered_map<Digest, std::optional<Message>> messages_;
};

}  // namespace detail

/// One named change to a node's rules.
template <class R>
struct Mutation {
  std::string name;
  std::string summary;
  std::function<void(R&)> apply;
};

/// A node's entry in the catalog. `define` makes one.
struct Definition {
  struct MutationName {
    std::string name;
    std::string summary;
  };

  std::string name;
  std::string summary;
  /// The properties that are judged when none is named. So are `safety` and `progress`, in any
  /// case.
  std::vector<std::string> claims;
  std::vector<MutationName> mutations;
  /// Gets only names that are in `mutations`.
  std::function<std::unique_ptr<detail::Instances>(std::span<const std::string> mutations)> make;
};

template <NodeRules R>
Definition define(std::string name, std::string summary, std::vector<std::string> claims = {},
                  const std::vector<Mutation<R>>& mutations = {}, const R& rules = {}) {
  Definition definition{std::move(name), std::move(summary), std::move(claims), {}, {}};
  for (const Mutation<R>& mutation : mutations)
    definition.mutations.push_back({mutation.name, mutation.summary});
  definition.make = [rules, mutations](std::span<const std::string> names) {
    R mutated = rules;
    for (const Mutation<R>& mutation : mutations) {
      if (std::ranges::count(names, mutation.name) > 0) mutation.apply(mutated);
    }
    return std::make_unique<detail::InstancesOf<R>>(std::move(mutated));
  };
  return definition;
}

}  // namespace beegees::nodes
