#pragma once

// Properties that are drawn at random, as small programs, each with a random `observes` and a
// `remember` that may leave members out.

#include <algorithm>
#include <map>

#include "checker/support/random.hpp"
#include "properties/property.hpp"

namespace beegees::random_property {

/// What a rule can see of any fact.
struct Seen {
  unsigned kind;
  ReplicaId replica = 0;
  Block block{};
  Block other{};
  View view = block.view();
  bool flag = false;
  bool after_gst = false;
};

struct Members {
  Block held;
  std::map<ReplicaId, Block> own;
  unsigned count = 0;
  bool flag = false;
};

struct BlockTerm {
  unsigned source;
  unsigned link;

  explicit BlockTerm(Random& random) : source(random.below(5)), link(random.below(6)) {}

  Block operator()(const Seen& seen, const Members& members) const {
    Block block = source == 2 ? seen.other : source == 3 ? members.held : seen.block;
    if (source == 4)
      block = members.own.contains(seen.replica) ? members.own.at(seen.replica) : Block{};
    return link == 0 ? block.parent() : link == 1 ? block.certified() : block;
  }
};

struct Literal {
  BlockTerm left;
  BlockTerm right;
  unsigned atom;
  unsigned constant;
  bool is_negated;

  /// Atoms from `plain_atoms` on read what no level below `everything` allows.
  static constexpr unsigned plain_atoms = 14;

  Literal(Random& random, unsigned atoms)
      : left(random),
        right(random),
        atom(random.below(atoms)),
        constant(random.below(3)),
        is_negated(random.flip(Chance::half)) {}

  bool operator()(const Seen& seen, const Members& members) const {
    const Block a = left(seen, members);
    const Block b = right(seen, members);
    const auto has_rival = [&](const Report& report) { return reports_rival(report, a.parent()); };
    const std::array values{a.extends(b),
                            a.conflicts_with(b),
                            a == b,
                            a.is_genesis(),
                            members.flag,
                            members.count > constant,
                            seen.flag,
                            seen.after_gst,
                            a.view() > b.view(),
                            a.view() == b.view() + constant,
                            seen.view > a.view() + constant,
                            a.height() > constant,
                            a.valid(),
                            std::ranges::any_of(a.new_views(), has_rival),
                            a.qc().voters.size() > 3,
                            a.new_views().empty(),
                            seen.replica == constant,
                            a.proposer() == seen.replica,
                            a.qc().voters.contains(seen.replica),
                            a.batch().empty()};
    return values.at(atom) != is_negated;
  }
};

struct Rule {
  enum Action { expect, hold, own, count, flip };

  unsigned kind;
  Action action;
  std::vector<Literal> guard;
  Literal claim;
  BlockTerm value;
};

struct Program {
  static constexpr unsigned kinds = 7;

  std::vector<Rule> rules;
  std::optional<Observes> declared;
  unsigned remembered;

  explicit Program(Random random) : remembered(random.flip(Chance::half) ? 15 : random.below(16)) {
    if (const unsigned level = random.below(6); level < 5)
      declared = static_cast<Observes>(level % 4);
    const unsigned atoms =
        random.pick(std::array{8U, Literal::plain_atoms, Literal::plain_atoms, 20U});
    const unsigned updates = random.below(4);
    for (unsigned i = 0; i <= updates; ++i) {
      const auto action = static_cast<Rule::Action>(i == updates ? 0 : 1 + random.below(4));
      Rule rule{random.below(random.flip(Chance::often) ? 4 : kinds),
                action,
                {},
                {random, atoms},
                BlockTerm(random)};
      for (unsigned left = random.below(i == updates ? 4 : 2); left > 0; --left) {
        rule.guard.emplace_back(random, atoms);
      }
      rules.push_back(std::move(rule));
    }
  }

  bool looks_at(unsigned kind) const { return std::ranges::count(rules, kind, &Rule::kind) > 0; }
};

struct Interpreter {
  static constexpr auto name = "random";
  static constexpr auto summary = "";

  const Program* program = nullptr;
  Members members{};

  void on(const Proposed& fact, Judge& judge) {
    if (!fact.block.valid() && program->remembered % 4 != 0) return;
    run({0, 0, fact.block, fact.block.parent(), fact.block.view(), fact.by_honest_leader,
         fact.after_gst},
        judge);
  }
  void on(const Voted& fact, Judge& judge) {
    run({1, fact.replica, fact.block, fact.block.certified()}, judge);
  }
  void on(const Committed& fact, Judge& judge) {
    run({2, fact.replica, fact.block, fact.cause}, judge);
  }
  void on(const ViewEnded& fact, Judge& judge) {
    run({3, 0, members.held, {}, fact.view, fact.honest_after_gst}, judge);
  }
  void on(const facts::Sent& fact, Judge& judge) {
    if (const auto* new_view = std::get_if<NewView>(&fact.message)) {
      run({4, fact.replica, new_view->report.block, {}, new_view->report.view}, judge);
    }
  }
  void on(const facts::TimedOut& fact, Judge& judge) {
    run({5, fact.replica, members.held, {}, fact.view}, judge);
  }
  void on(const facts::Sketched& fact, Judge& judge) {
    const auto& votes = fact.sketch.earlier_votes;
    run({6, fact.replica, fact.sketch.reported,
         votes.empty() ? fact.sketch.committed : votes.front()},
        judge);
  }

  void run(const Seen& seen, Judge& judge) {
    for (const Rule& rule : program->rules) {
      const auto is_true = [&](const Literal& literal) { return literal(seen, members); };
      if (rule.kind != seen.kind || !std::ranges::all_of(rule.guard, is_true)) continue;
      const Block value = rule.value(seen, members);
      if (rule.action == Rule::expect) judge.expect(is_true(rule.claim), "it is false");
      if (rule.action == Rule::hold) members.held = value;
      if (rule.action == Rule::own) members.own[seen.replica] = value;
      if (rule.action == Rule::count) members.count = std::min(members.count + 1, 3U);
      if (rule.action == Rule::flip) members.flag = !members.flag;
    }
  }

  void remember(Memory& memory) const {
    const auto keeps = [&](unsigned member) { return (program->remembered >> member & 1U) != 0; };
    if (keeps(0)) memory.mark(members.held);
    if (keeps(1)) memory.number(members.count);
    if (keeps(2)) memory.number(members.flag ? 1 : 0);
    if (!keeps(3)) return;
    for (const auto& [replica, block] : members.own) memory.mark_for(replica, block, 1);
  }
};

/// As many properties as one model can have. Only one set may exist at a time.
class PropertySet {
 public:
  static constexpr std::size_t size = 64;

  explicit PropertySet(std::span<const std::uint64_t> seeds) {
    constexpr auto initials = []<std::size_t... Index>(std::index_sequence<Index...>) {
      return std::array{&initial<Index>...};
    }(std::make_index_sequence<size>{});
    programs().clear();
    for (const std::uint64_t seed : seeds) {
      const Program& program = programs().emplace_back(Random(seed, 0));
      Property& property = properties_.emplace_back(property_of<Interpreter>);
      property.initial = initials.at(properties_.size() - 1);
      property.declared = program.declared;
      property.observes = program.declared.value_or(Observes::everything);
      unsigned kind = 0;
      const auto drop_unused = [&](auto&... observers) {
        ((observers = program.looks_at(kind++) ? observers : nullptr), ...);
      };
      std::apply(drop_unused, property.observers);
      std::apply(drop_unused, property.further_observers);
    }
  }

  std::vector<const Property*> all() const {
    std::vector<const Property*> pointers;
    pointers.reserve(properties_.size());
    for (const Property& property : properties_) pointers.push_back(&property);
    return pointers;
  }

 private:
  static std::vector<Program>& programs() {
    static std::vector<Program> current;
    return current;
  }
  template <std::size_t Index>
  static PropertyState initial(const Traits& /*traits*/) {
    return start(Index);
  }
  [[gnu::noinline]] static PropertyState start(std::size_t index) {
    return {std::in_place, Interpreter{&programs()[index]}};
  }

  std::vector<Property> properties_;
};

}  // namespace beegees::random_property
