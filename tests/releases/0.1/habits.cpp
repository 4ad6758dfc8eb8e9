// What the tutorial does not show, and this release allowed.

#include <beegees/extension.hpp>

using namespace beegees;

// Its name is later built in, and it has a helper named `on`.
struct NoTailFork {
  static constexpr auto name = "no-tail-fork";
  static constexpr auto summary = "Ours: a committed block is valid";
  static constexpr auto observes = Observes::history;

  static bool on(const Block& block) { return block.valid(); }
  void on(const Committed& commit, Judge& judge) { judge.expect(on(commit.block), "invalid"); }
};
BEEGEES_PROPERTY(NoTailFork);

// Its helper has the form of a handler.
struct ParentsAreOlder {
  static constexpr auto name = "parents-are-older";
  static constexpr auto summary = "A block that gets a vote is newer than its parent";
  static constexpr auto observes = Observes::history;

  void on(const Voted& vote, Judge& judge) { on(vote.block, judge); }
  void on(const Block& block, Judge& judge) {
    judge.expect(block.parent().view() < block.view(), "{} is no newer than its parent", block);
  }
};
BEEGEES_PROPERTY(ParentsAreOlder);

// It takes `Commit` for `Committed`, so it never hears of what would violate it.
struct NobodyCommits {
  static constexpr auto name = "nobody-commits";
  static constexpr auto summary = "No block is committed";
  static constexpr auto observes = Observes::outcomes;

  bool has_committed = false;

  void on(const Commit& /*commit*/, Judge& /*judge*/) { has_committed = true; }
  void on(const ViewEnded& /*end*/, Judge& judge) const { judge.expect(!has_committed, "one is"); }
  void remember(Memory& memory) const { memory.number(has_committed ? 1 : 0); }
};
BEEGEES_PROPERTY(NobodyCommits);

// It only times out. Its helpers have names that later mean something.
struct Idle {
  struct State {
    View view = 0;

    bool operator==(const State&) const = default;
    void hash(Hasher& hasher) const { hasher.add(view); }
  };

  static State initial(ReplicaId /*id*/) { return {}; }
  static Traits traits() { return {}; }
  static std::string describe(const State& state) { return std::to_string(state.view); }
  static SetTimer restart(View view) { return {{Timer::Kind::view, view}}; }

  static Transition<State> step(const Config& /*config*/, State state, const Event& event) {
    if (!std::holds_alternative<Start>(event) && !std::holds_alternative<Timer>(event))
      return {state};
    ++state.view;
    return {state, {restart(state.view)}};
  }

  static std::optional<Flaw> validate(const Config& /*config*/, const BlockContent& /*block*/) {
    return Flaw{Flaw::Part::header, "it is a block"};
  }
};

// A name that is likely to be built in one day.
ProtocolDefinition simplex() {
  return {.name = "simplex",
          .summary = "Ours: it only times out",
          .claims = {"safety"},
          .mutations = {},
          .make = [](std::span<const std::string> /*mutations*/) { return make_protocol(Idle{}); }};
}
BEEGEES_PROTOCOL(simplex);
