// What the tutorial does not show, and this release allowed.

#include <beegees/extension.hpp>

using namespace beegees;

// It has a built-in name, and takes each of the further facts.
struct LogAppendOnly {
  static constexpr auto name = "log-append-only";
  static constexpr auto summary = "Ours: facts are about replicas that exist";

  static void expect_exists(ReplicaId replica, Judge& judge) {
    judge.expect(replica < judge.replicas() && judge.quorum() <= judge.replicas(), "it does not");
  }

  void on(const facts::Sent& fact, Judge& judge) { expect_exists(fact.replica, judge); }
  void on(const facts::TimedOut& fact, Judge judge) { expect_exists(fact.replica, judge); }
  void on(const facts::Sketched& fact, Judge& judge) { expect_exists(fact.replica, judge); }
  void on(const facts::Submitted& fact, Judge& judge) { expect_exists(fact.replica, judge); }
  void on(const facts::Logged& fact, Judge& judge) { expect_exists(fact.replica, judge); }
};
BEEGEES_PROPERTY(LogAppendOnly);

// It only times out, and forgets its view when it restarts.
struct Idle {
  struct State {
    View view = 0;

    bool operator==(const State&) const = default;
    void hash(Hasher& hasher) const { hasher.add(view); }
  };

  static State initial(ReplicaId /*id*/) { return {}; }
  static Traits traits() { return {}; }
  static StateFields describe(const State& state) {
    return {StateField{"view", std::uint64_t{state.view}}};
  }

  static Transition<State> enter(View view) {
    return {{view}, {SetTimer{{Timer::Kind::view, view}}}};
  }
  static Transition<State> restart(const Config& /*config*/, State /*state*/) { return enter(1); }
  static Transition<State> step(const Config& /*config*/, State state, const Event& event) {
    if (!std::holds_alternative<Start>(event) && !std::holds_alternative<Timer>(event))
      return {state};
    return enter(state.view + 1);
  }

  static std::optional<Flaw> validate(const Config& /*config*/, const BlockContent& /*block*/) {
    return Flaw{Flaw::Part::header, "it is a block"};
  }
};
static_assert(Restarts<Idle> && DescribesState<Idle>);

// A name that is likely to be built in one day.
ProtocolDefinition monadbft() {
  return {.name = "monadbft",
          .summary = "Ours: it only times out",
          .claims = {"safety"},
          .mutations = {},
          .make = [](std::span<const std::string> /*mutations*/) { return make_protocol(Idle{}); },
          .contract = "two_chain.contract"};
}
BEEGEES_PROTOCOL(monadbft);
