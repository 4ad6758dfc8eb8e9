// Nodes in C++ with a fault of their own, and properties over a node's facts.

#include <fmt/format.h>

#include "checker/cli/protocols.hpp"
#include "checker/model/extension.hpp"
#include "checker/nodes/fuzz.hpp"
#include "checker/nodes/nodes.hpp"
#include "checker/nodes/replay.hpp"
#include "checker/nodes/shrink.hpp"
#include "checker/report/nodes/telling.hpp"
#include "core/simplex/replica.hpp"
#include "tests/nodes/nodes.hpp"
#include "traces/input_error.hpp"

namespace beegees::nodes::in_process_test {
namespace {

struct Ping {
  std::string text{};
  BEEGEES_STRUCT(Ping, text);
};

/// It pings as it starts, and does `on_ping` for each that it gets.
struct Pinger : Node<Ping, int> {
  std::function<void(Effects&)> on_ping = [](Effects& /*effects*/) {};

  Transition step(const Self& /*self*/, State pings, const Event& event) const {
    Transition next{pings};
    if (std::holds_alternative<Start>(event)) next.effects.broadcast(Ping{"hello"});
    if (std::holds_alternative<Receive>(event) && next.state++ == 0) on_ping(next.effects);
    return next;
  }
};

CampaignResult campaign(const MakeHost& make, const std::string& property, const Scope& scope) {
  HostPool hosts(make);
  return fuzz(hosts, scope, std::array{property_named(property)},
              {.runs = 32, .shorten = false, .returns_death = true});
}

PropertyResult result_for(const Definition& node, const std::string& property,
                          const Scope& scope = {}) {
  return campaign([&] { return host_for(Variant(node)); }, property, scope).results.back();
}

PropertyResult result_for(std::function<void(Pinger::Effects&)> on_ping,
                          const std::string& property = "safety") {
  return result_for(define<Pinger>("pinger", "", {}, {}, {{}, std::move(on_ping)}), property);
}

std::string explanation_of(const PropertyResult& result) {
  const Recording recording{{}, {"node", true}, result.counterexample.as<Run>()};
  return judged(recording, std::array{property_named(result.property)}).outcomes.at(0).explanation;
}

std::string error_of(const std::function<void()>& work) try {
  work();
  return "no error";
} catch (const std::runtime_error& error) {
  return error.what();
}

TEST(InProcess, ADeathIsAShrunkCounterexample) {
  const PropertyResult thrown = result_for([](auto&) { throw std::logic_error("one ping"); });
  EXPECT_EQ(thrown.property, "no-crash");
  EXPECT_HAS(explanation_of(thrown), "fails: step throws: one ping");
  EXPECT_EQ(thrown.counterexample.as<nodes::Run>().steps.size(), 2U);
  EXPECT_HAS(explanation_of(result_for([](auto&) { std::abort(); })), "step aborts");
}

TEST(InProcess, AViolationThatDoesNotRepeatIsBlamedOnTheNodeOrTheProperty) {
  PropertyResult result = result_for([](auto&) { throw std::logic_error("one ping"); });
  result.property = "safety";
  const Definition sound = define<Pinger>("pinger", "", {}, {}, {});
  const auto host = host_for(Variant(sound));
  const auto& run = result.counterexample.as<nodes::Run>();
  EXPECT_HAS(error_of([&] { shrunk(*host, run, Property::safety, Deadline()); }),
             "a run violates safety, but not when it is played again");
  EXPECT_HAS(error_of([&] { report::subject_of({"pinger", true}).tell(result); }),
             "a run violates safety, but not when it is played again");
}

TEST(InProcess, EffectsThatNoTraceCouldHoldAreBadInput) {
  using Deed = std::function<void(Pinger::Effects&)>;
  std::atomic<View> calls = 0;
  for (const auto& [cause, deed] : std::map<std::string, Deed>{
           {"there is no replica 4", [](auto& effects) { effects.send({4}, {}); }},
           {"0 or more", [](auto& effects) { effects.set_timer("view", -1); }},
           {"from 1 up", [](auto& effects) { effects.commit("block", 0); }},
           {"not UTF-8", [](auto& effects) { effects.broadcast({"\xff"}); }},
           {"is not pure", [&](auto& effects) { effects.enter(++calls); }}})
    EXPECT_HAS(error_of([&, &deed = deed] { result_for(deed); }), cause);
}

TEST(InProcess, OnlyCommitsGoBeforeAStoreThatComesFirst) {
  Pinger::Effects effects;
  effects.enter(2);
  effects.commit("a", 1);
  effects.commit("b", 2);
  effects.store_first({});
  const Store store{encode(Pinger::Disk{})};
  EXPECT_EQ(std::move(effects).take(), (Effects{Commit{"a", 1}, Commit{"b", 2}, store, Enter{2}}));
}

struct NeverCommitsAgainAfterRestart {
  static constexpr auto name = "idle-after-restart";
  static constexpr auto summary = "A replica that has restarted commits nothing after GST";

  ReplicaSet restarted;

  void on(const facts::Restarted& fact) { restarted.insert(fact.replica); }
  void on(const facts::Committed& fact, Judge& judge) const {
    if (!fact.after_gst) return;
    judge.expect(!restarted.contains(fact.replica), "replica {} commits {}", fact.replica, "it");
  }
};
BEEGEES_NODE_PROPERTY(NeverCommitsAgainAfterRestart);

struct VotesForProposals {
  static constexpr auto name = "votes-for-proposals";
  static constexpr auto summary = "A replica votes only for a block that it has made or been sent";

  std::set<std::pair<ReplicaId, std::string>> known;

  void on(const facts::Proposed& fact) {
    if (fact.by_honest_leader) known.emplace(fact.replica, fact.block);
  }
  void on(const facts::Received& fact) {
    if (const auto block = decode<Signed<simplex::Block>>(fact.message))
      known.emplace(fact.replica, name_of(*block));
  }
  void on(const facts::Sent& fact, Judge& judge) const {
    if (fact.label != "Notarize") return;
    const auto vote = decode<Signed<simplex::Notarize>>(fact.message).value();
    judge.expect(known.contains({fact.replica, vote->block}), "it sends {}", vote);
  }
};
BEEGEES_NODE_PROPERTY(VotesForProposals);

struct PythonTimesOut {
  static constexpr auto name = "python-times-out";
  static constexpr auto summary = "A replica of jolteon.py gives up a view that it has entered";
  static constexpr auto kind = PropertyKind::witness;

  struct GiveUp {
    View view = 0;
    BEEGEES_STRUCT(GiveUp, view);
  };
  struct Timeout {
    Signed<GiveUp> timeout{};
    BEEGEES_STRUCT(Timeout, timeout);
  };

  static void on(const facts::Sent& fact, Judge& judge) {
    const auto message = decode<Timeout>(fact.message);
    if (message && message->timeout->view == fact.view && fact.view > 1) judge.reach();
  }
};
BEEGEES_NODE_PROPERTY(PythonTimesOut);

struct Throws {
  static constexpr auto name = "throws";
  static constexpr auto summary = "It has a fault";

  static void on(const facts::Sent& /*fact*/) { throw std::out_of_range("no such view"); }
};
BEEGEES_NODE_PROPERTY(Throws);

TEST(OwnProperties, AViolationKeepsTheRestartAndTheGstThatItNeeds) {
  const Definition node = simplex::definition();
  EXPECT_EQ(result_for(node, "idle-after-restart").verdict, Verdict::not_found);
  EXPECT_EQ(result_for(node, "idle-after-restart", {.has_gst = false}).verdict, Verdict::vacuous);
  const PropertyResult found = result_for(node, "idle-after-restart", {.restarts = 1, .views = 2});
  ASSERT_EQ(found.verdict, Verdict::violated);
  EXPECT_HAS(explanation_of(found), " commits it");
}

TEST(OwnProperties, SeeTheFactsOfAStepInTheirOrder) {
  const PropertyResult result = result_for(simplex::definition(), "votes-for-proposals");
  EXPECT_EQ(result.verdict, Verdict::not_found);
  EXPECT_GT(result.tests, 100U);
}

TEST(OwnProperties, ReadTheMessagesOfAChildProcess) {
  const Program program{"python3 -S " + Programs::source("docs/examples/jolteon.py")};
  const CampaignResult result =
      campaign([&] { return host_for(program); }, "python-times-out", {.views = 2});
  EXPECT_EQ(result.results.at(0).verdict, Verdict::holds);
}

TEST(OwnProperties, OneThatThrowsIsNamed) {
  EXPECT_EQ(error_of([] { result_for([](auto&) {}, "throws"); }),
            "the property throws: a handler throws: no such view");
}

struct TakesAnEffect {
  void on(const Commit& /*commit*/, Judge& /*judge*/) {}
};
struct TakesAMutableFact {
  void on(facts::Sent& /*fact*/) {}
};
static_assert(detail::accepts_first<TakesAnEffect, detail::NoFact>);
static_assert(detail::mistakes<TakesAMutableFact, facts::Sent>);
static_assert(!detail::mistakes<VotesForProposals, facts::Sent>);

ProtocolDefinition chained_simplex() {
  ProtocolDefinition definition = registered_protocols().front();
  definition.name = "simplex";
  return definition;
}

TEST(InProcess, AProgramsOwnProtocolKeepsItsNameWhateverItsKind) {
  const auto add_namesakes = [] {
    beegees::detail::add_protocol(chained_simplex);
    detail::add_node([] { return define<Pinger>("jolteon", ""); });
    const bool are_own = cli::protocol_named("simplex").chained != nullptr &&
                         cli::protocol_named("jolteon").node != nullptr;
    detail::add_node([] { return define<Pinger>("simplex", ""); });
    const std::string error = error_of([] { cli::protocol_named("simplex"); });
    _exit(are_own && error.starts_with("more than one") ? 0 : 1);
  };
  EXPECT_EXIT(add_namesakes(), testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace beegees::nodes::in_process_test
