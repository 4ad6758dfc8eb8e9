#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <string>

#include "core/config.hpp"
#include "core/erased.hpp"
#include "core/events.hpp"
#include "core/state_field.hpp"
#include "core/traits.hpp"

namespace beegees {

/// A protocol, as its author writes it. All of its functions are pure.
template <class R>
concept ReplicaRules = requires(const R& rules, const Config& config, typename R::State state,
                                const Event& event, const BlockContent& content, Hasher& hasher) {
  { rules.initial(ReplicaId{}) } -> std::same_as<typename R::State>;
  { rules.step(config, state, event) } -> std::same_as<Transition<typename R::State>>;
  { rules.validate(config, content) } -> std::same_as<std::optional<Flaw>>;
  { rules.traits() } -> std::convertible_to<Traits>;
  { state == state } -> std::same_as<bool>;
  state.hash(hasher);
};

/// A protocol that can also say what matters of its states and blocks. Without this, a search
/// tells states apart by every bit, and reaches far fewer views.
template <class R>
concept Summarizes =
    requires(const R& rules, const typename R::State& state, const BlockContent& content) {
      { rules.sketch(state) } -> std::same_as<Sketch>;
      { rules.outlook(content) } -> std::same_as<Outlook>;
    };

/// A protocol that says what a restart does. `restart` gets the state as it was, and returns what
/// survives, with the timers that the replica sets as it comes back. Without it, all the state
/// survives and the view timer starts afresh.
template <class R>
concept Restarts = requires(const R& rules, const Config& config, typename R::State state) {
  { rules.restart(config, state) } -> std::same_as<Transition<typename R::State>>;
};

/// A protocol that says what `replay --verbose` and the viewer show of a state. Without it they
/// show the sketch, and what the replica was seen to get and do.
template <class R>
concept DescribesState = requires(const R& rules, const typename R::State& state) {
  { rules.describe(state) } -> std::convertible_to<StateFields>;
};

/// The `State` of some protocol.
using ReplicaState = Erased<192>;

/// A protocol, as hosts and engines see it. `make_protocol` turns `ReplicaRules` into one.
class Protocol {
 public:
  virtual ~Protocol() = default;

  virtual ReplicaState initial(ReplicaId id) const = 0;
  /// Calls `step`, and replaces `state` with the result.
  virtual Effects advance(const Config& config, ReplicaState& state, const Event& event) const = 0;
  /// Likewise for `restart`. `view_timer` is the one that was running.
  virtual Effects restart(const Config& /*config*/, ReplicaState& /*state*/,
                          const Timer& view_timer) const {
    return {SetTimer{view_timer}};
  }
  virtual bool defines_restart() const { return false; }
  virtual std::optional<Flaw> validate(const Config& config, const BlockContent& content) const = 0;
  virtual void hash(const ReplicaState& state, Hasher& hasher) const = 0;
  virtual bool equal(const ReplicaState& left, const ReplicaState& right) const = 0;

  /// Whether `sketch` and `outlook` mean anything.
  virtual bool summarizes() const = 0;
  virtual Sketch sketch(const ReplicaState& state) const = 0;
  virtual Outlook outlook(const BlockContent& content) const = 0;
  /// Nothing, unless the protocol `DescribesState`.
  virtual std::optional<StateFields> describe(const ReplicaState& /*state*/) const { return {}; }

  const Traits& traits() const { return traits_; }
  std::size_t quorum(const Config& config) const {
    return config.quorum() - traits_.quorum_shortfall;
  }

  /// Makes a block from content that came from outside `step`, valid or not.
  Block seal(const Config& config, BlockContent content) const {
    const std::optional<Flaw> flaw = validate(config, content);
    return {std::move(content), flaw};
  }

 protected:
  explicit Protocol(const Traits& traits) : traits_(traits) {}

 private:
  Traits traits_;
};

namespace detail {

/// A protocol has died, or has misused its interface.
class ProtocolError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <ReplicaRules R>
class ProtocolOf final : public Protocol {
  using State = typename R::State;

 public:
  explicit ProtocolOf(R rules) : Protocol(rules.traits()), rules_(std::move(rules)) {}

  ReplicaState initial(ReplicaId id) const override { return {std::in_place, rules_.initial(id)}; }
  Effects advance(const Config& config, ReplicaState& state, const Event& event) const override {
    Transition<State> next = rules_.step(config, std::move(state.as<State>()), event);
    state.as<State>() = std::move(next.state);
    return std::move(next.effects);
  }
  Effects restart(const Config& config, ReplicaState& state,
                  const Timer& view_timer) const override {
    if constexpr (Restarts<R>) {
      Transition<State> next = rules_.restart(config, std::move(state.as<State>()));
      state.as<State>() = std::move(next.state);
      return std::move(next.effects);
    } else if constexpr (requires { &R::restart; }) {
      // To pass over it would be to check a replica that forgets nothing.
      throw ProtocolError(
          "the protocol's restart must be Transition<State> restart(const Config&, State) const");
    } else {
      return Protocol::restart(config, state, view_timer);
    }
  }
  bool defines_restart() const override { return Restarts<R>; }

  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const override {
    return rules_.validate(config, content);
  }
  void hash(const ReplicaState& state, Hasher& hasher) const override {
    state.as<State>().hash(hasher);
  }
  bool equal(const ReplicaState& left, const ReplicaState& right) const override {
    return left.as<State>() == right.as<State>();
  }

  bool summarizes() const override { return Summarizes<R>; }
  Sketch sketch([[maybe_unused]] const ReplicaState& state) const override {
    if constexpr (Summarizes<R>) return rules_.sketch(state.as<State>());
    return {};
  }
  Outlook outlook([[maybe_unused]] const BlockContent& content) const override {
    if constexpr (Summarizes<R>) return rules_.outlook(content);
    return {};
  }
  std::optional<StateFields> describe([[maybe_unused]] const ReplicaState& state) const override {
    if constexpr (DescribesState<R>) return rules_.describe(state.as<State>());
    return {};
  }

 private:
  R rules_;
};

}  // namespace detail

template <ReplicaRules R>
std::shared_ptr<const Protocol> make_protocol(R rules) {
  return std::make_shared<const detail::ProtocolOf<R>>(std::move(rules));
}

/// One named rule change.
struct MutationInfo {
  std::string name;
  std::string summary;
};

/// A protocol's entry in the catalog.
struct ProtocolDefinition {
  std::string name;
  std::string summary;
  /// The properties that are checked when none is named.
  std::vector<std::string> claims;
  std::vector<MutationInfo> mutations;
  /// Gets only names that are in `mutations`.
  std::function<std::shared_ptr<const Protocol>(std::span<const std::string> mutations)> make;
  /// What `prove` holds it to by default: a built-in contract, or a file.
  std::string contract{};
};

}  // namespace beegees
