#include "checker/check/identity.hpp"

#include <gtest/gtest.h>

#include <set>

#include "checker/check/behaviour.hpp"
#include "checker/model/catalog.hpp"
#include "core/beegees/replica.hpp"
#include "properties/parts/commit_deadlines.hpp"
#include "tests/audit/slips.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees {
namespace {

/// It repeats whatever it is given, so its digest is that of the inputs.
struct Echo {
  struct State {
    bool operator==(const State&) const = default;
    void hash(Hasher& /*hasher*/) const {}
  };

  static State initial(ReplicaId /*id*/) { return {}; }
  static Traits traits() { return {}; }
  static std::optional<Flaw> validate(const Config& /*config*/, const BlockContent& block) {
    if (block.qc.voters.size() > 1) return std::nullopt;
    return Flaw{Flaw::Part::qc, "its QC is short"};
  }
  static Transition<State> step(const Config& /*config*/, State state, const Event& event) {
    const Digest digest =
        std::visit(Overloaded{[](const Start&) { return Digest{}; },
                              [](const Request& request) { return digest_of(request.id); },
                              [](const auto& other) { return digest_of(other); }},
                   event);
    const auto* timer = std::get_if<Timer>(&event);
    Transition<State> next{state, {Commit{{}, {digest.low}}}};
    if (timer != nullptr || std::holds_alternative<Start>(event)) {
      next.effects.emplace_back(
          SetTimer{{Timer::Kind::view, timer != nullptr ? timer->view + 1 : 1}});
    }
    return next;
  }
};

struct EchoFacts {
  static constexpr auto name = "echo";
  static constexpr auto summary = "";
  static constexpr auto observes = Observes::everything;

  Digest last;

  void on(const Proposed& fact, Judge& /*judge*/) { last = digest_of(fact.block, fact.after_gst); }
  void on(const Voted& fact, Judge& /*judge*/) { last = digest_of(fact.replica, fact.block); }
  void on(const Committed& fact, Judge& /*judge*/) { last = digest_of(fact.block, fact.cause); }
  void on(const ViewEnded& fact, Judge& /*judge*/) { last = digest_of(fact.stall, fact.honest); }
  void remember(Memory& memory) const { memory.number(last.low); }
};

// No edit to a rule or a property changes these. If they change, the inputs have, and every stored
// checkpoint would be redone: undo that, and do not update the numbers.
TEST(Behaviour, TheInputsAreThoseOfEveryRelease) {
  EXPECT_EQ(behaviour_of(*make_protocol(Echo{}), {}, 4, 200).high, 17805491488275884609U);
  EXPECT_EQ(behaviour_of(property_of<EchoFacts>, {}, 4, 200).high, 9841294389641945474U);
}

void expect_a_name_for_each_mutation(const ProtocolDefinition& protocol) {
  const auto name_with = [&](const std::vector<std::string>& mutations, std::size_t restarts) {
    const Model model = make_model(protocol.name, mutations).with({});
    return name_of_code(model, {.restarts = restarts}, audit(model, 4, {}, 100).assumptions);
  };
  std::set<std::string> names{name_with({}, 0), name_with({}, 1)};
  for (const MutationInfo& mutation : protocol.mutations) {
    const std::size_t restarts = mutation.name.ends_with("-on-restart") ? 1 : 0;
    EXPECT_TRUE(names.insert(name_with({mutation.name}, restarts)).second)
        << protocol.name << " with " << mutation.name;
  }
}

TEST(Behaviour, DISABLED_SlowEveryMutationOfEveryProtocolHasANameOfItsOwn) {
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    // Some mutations change nothing in the paper's rules.
    if (protocol.name != "beegees-paper") expect_a_name_for_each_mutation(protocol);
  }
}

TEST(Behaviour, EveryMutationOfJolteonAndEveryPropertyHasANameOfItsOwn) {
  expect_a_name_for_each_mutation(
      *std::ranges::find(registered_protocols(), "jolteon", &ProtocolDefinition::name));
  std::set<Digest> names;
  for (const char* name :
       {"safety", "sequentiality", "ahl", "chl", "progress", "unique-qc", "gap-extends-commit",
        "valid-extends-commit", "certified-extends-commit"}) {
    const Model model = make_model("beegees", {}, std::vector<std::string>{name});
    EXPECT_TRUE(names.insert(behaviour_of(*model.properties[0], {}, 4, 512)).second) << name;
  }
}

struct Reworded : bg::Replica {
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    std::optional<Flaw> flaw = bg::Replica::validate(config, block);
    if (flaw) flaw->reason = "it is wrong";
    return flaw;
  }
};

struct LenientAhl : CommitDeadlines {
  static constexpr auto name = "ahl";
  static constexpr auto summary = "";
  static constexpr auto observes = Observes::outcomes;

  explicit LenientAhl(const Traits& traits) : CommitDeadlines({.phases = traits.phases + 1}) {}
};

TEST(CodeName, ChangesWithARuleOrAPropertyAndNotWithWording) {
  const Model model = make_model("beegees", {}, std::vector<std::string>{"ahl"});
  const auto with_rules = [&](auto rules) {
    Model edited = model;
    edited.protocol = make_protocol(rules);
    return edited;
  };
  const Assumptions assumptions = audit_of(model).assumptions;
  const std::string name = name_of_code(model, {}, assumptions);
  EXPECT_EQ(name_of_code(with_rules(Reworded{}), {}, assumptions), name);
  EXPECT_NE(name_of_code(model, {}, {}), name);
  EXPECT_TRUE(names_unchanged_release("revision 1", model, assumptions));
  for (const Model& edited :
       {with_rules(slips::TrustsInheritedQcs{}), model.with({&property_of<LenientAhl>})}) {
    EXPECT_NE(name_of_code(edited, {}, assumptions), name);
    EXPECT_FALSE(names_unchanged_release("revision 1", edited, assumptions));
  }
}

}  // namespace
}  // namespace beegees
