// The half of a proof that is tested: clauses against runs.

#include <gtest/gtest.h>

#include <set>

#include "checker/audit/hostile_run.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/prove/evaluator.hpp"
#include "checker/prove/prove.hpp"
#include "tests/prove/faults.hpp"

namespace beegees::proving {
namespace {

using slips::Fault;

const Statement& statement_named(const Contract& contract, std::string_view name) {
  return contract.statements.at(
      static_cast<std::size_t>(std::ranges::find(contract.statements, name, &Statement::name) -
                               contract.statements.begin()));
}

Conformance held(const Model& model, const Contract& contract, const Samples& samples = {},
                 std::size_t threads = 0) {
  ThreadPool pool(threads);
  return hold_to_clauses(model, contract, samples, pool, Deadline{});
}

Samples sized(std::size_t hostile, std::size_t whole) {
  Samples samples;
  samples.hostile.runs = hostile;
  samples.whole.runs = whole;
  return samples;
}

std::set<std::string> broken_in(const Conformance& found, const Contract& contract) {
  std::set<std::string> names;
  for (std::size_t i = 0; i < found.clauses.size(); ++i) {
    if (found.clauses[i].disproof) names.insert(contract.statements[i].name);
  }
  return names;
}

class Faults : public testing::TestWithParam<Fault> {};

TEST_P(Faults, BreakTheirClauseInAShortRunOfOneReplica) {
  const auto& [name, clause, model] = GetParam();
  const Statement statement = statement_named(load_contract(name), clause);
  const Contract alone{
      name, {}, {statement, {Statement::Kind::claim, "c", "", statement.formula, {0}}}};
  const std::optional<Disproof> disproof = held(model, alone, sized(6000, 0)).clauses[0].disproof;
  ASSERT_TRUE(disproof);
  EXPECT_EQ(disproof->run.setup.honest().size(), 1U);
  EXPECT_LE(disproof->run.actions.size(), 16U);
  History history(model, disproof->run.setup);
  for (const Action& action : disproof->run.actions) ASSERT_TRUE(history.attempt(action));
  EXPECT_FALSE(evaluate(statement.formula, history).holds);
}

INSTANTIATE_TEST_SUITE_P(Each, Faults, testing::ValuesIn(slips::all_faults()),
                         testing::PrintToStringParamName());

TEST(Clauses, EachOneAboutTheCodeHasAFaultyReplica) {
  const std::vector<Fault> faults = slips::all_faults();
  for (const std::string_view name : contract_names()) {
    for (const Statement& statement : load_contract(std::string(name)).statements) {
      if (statement.kind != Statement::Kind::code) continue;
      EXPECT_EQ(std::ranges::count(faults, statement.name, &Fault::clause), 1) << statement.name;
    }
  }
}

TEST(Clauses, ThePaperBreaksOneForEachFlaw) {
  const Contract contract = load_contract("beegees");
  const auto broken = broken_in(held(make_model("beegees-paper"), contract), contract);
  EXPECT_TRUE(broken.contains("qc-has-quorum"));
  EXPECT_TRUE(broken.contains("commits-all-it-can"));
}

TEST(Clauses, AskOfARestartOnlyThatTheVoteAndTheTimeoutSurvive) {
  const Contract contract = load_contract("beegees");
  const auto broken_by = [&](const slips::Names& mutations) {
    return broken_in(held(make_model("beegees", mutations), contract, sized(2000, 100)), contract);
  };
  EXPECT_TRUE(broken_by({"forget-vote-on-restart"}).contains("votes-once"));
  EXPECT_TRUE(broken_by({"forget-voted-block-on-restart"}).contains("reports-latest-vote"));
  EXPECT_TRUE(broken_by({"forget-timeout-on-restart"}).contains("reports-latest-vote"));
  EXPECT_EQ(broken_by({"forget-proposal-on-restart", "forget-log-on-restart"}),
            std::set<std::string>{});
}

TEST(Clauses, AreBrokenBySlipsThatNoOtherTestNames) {
  const Contract beegees = load_contract("beegees");
  for (const Model& model :
       {slips::model_of(slips::PoolsVotes{}), slips::model_of(slips::TakesInvalidReports{})})
    EXPECT_TRUE(
        broken_in(held(model, beegees, sized(2000, 0)), beegees).contains("proposes-valid"));
}

/// A fault in the code must never be laid at the world's door.
TEST(Clauses, ThoseAboutTheWorldHoldAndAreTestedUnderEveryMutation) {
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    if (protocol.name != "beegees" && !protocol.contract.ends_with("-live")) continue;
    Contract contract = load_contract(protocol.contract);
    std::erase_if(contract.statements, [](const Statement& statement) {
      return statement.kind != Statement::Kind::world && statement.kind != Statement::Kind::network;
    });
    for (Statement& statement : contract.statements) statement.uses.clear();
    contract.statements.push_back({Statement::Kind::claim, "c", "", {Formula::Kind::all}});
    for (const MutationInfo& mutation : protocol.mutations) {
      const Conformance found =
          held(slips::with_mutation(protocol.name, mutation.name), contract, sized(0, 100));
      EXPECT_EQ(broken_in(found, contract), std::set<std::string>{})
          << protocol.name << " " << mutation.name;
      for (std::size_t i = 0; i + 1 < found.clauses.size(); ++i)
        EXPECT_GT(found.clauses[i].tests, 0U) << contract.statements[i].name;
    }
  }
}

TEST(Clauses, ABrokenOneNamesThePartThatFailsWithItsValues) {
  const Contract contract = load_contract("beegees", slips::Names{"safety"});
  const Conformance found =
      held(slips::with_mutation("beegees", "small-quorum"), contract, sized(500, 0));
  const auto place = static_cast<std::size_t>(&statement_named(contract, "qc-has-quorum") -
                                              contract.statements.data());
  const Disproof disproof = found.clauses[place].disproof.value();
  EXPECT_EQ(disproof.part.text, "qc(b) == genesis or (quorum n: Replica. signs(b, n))");
  EXPECT_EQ(disproof.part.definition, "has_quorum");
  EXPECT_EQ(disproof.terms.at(1).first, "qc(b)");
  EXPECT_EQ(std::get<Block>(disproof.terms[1].second),
            std::get<Block>(disproof.terms[0].second).certified());
  EXPECT_EQ(disproof.part.quorums.at(0).second.size(), disproof.run.setup.config.quorum() - 1);
}

/// It asks that the parent be valid and older, but not that it be reported.
struct TakesUnreportedParents : bg::Replica {
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    const auto is_higher = [&](const Report& report) {
      return bg::outranks(report.block, block.parent);
    };
    BlockContent variant = block;
    if (!block.new_views.empty() && std::ranges::none_of(block.new_views, is_higher) &&
        block.new_views[0].block.valid()) {
      variant.new_views[0].block = block.parent;
    }
    return bg::Replica::validate(config, variant);
  }
};

TEST(Clauses, DoNotAskThatAParentBeAmongTheReports) {
  const Contract contract = load_contract("beegees");
  const Model model = slips::model_of(TakesUnreportedParents{});
  EXPECT_EQ(broken_in(held(model, contract, sized(5000, 200)), contract), std::set<std::string>{});
}

/// It takes the QC of a block that it refuses, and stays in its view.
struct ReportsAhead : slips::Jolteon {
  ReportsAhead() { rules.waits_for_timeouts = false; }

  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* proposal = std::get_if<Proposal>(&event);
    if (proposal == nullptr || !proposal->block.valid())
      return Jolteon::step(config, std::move(state), event);
    const Block& block = proposal->block;
    if (!qc_chain::lack_of_grounds(rules, block.content(), block.certified()))
      return Jolteon::step(config, std::move(state), event);
    if (block.certified().certified().view() > state.view + 1)
      state.highest = block.certified().qc();
    return {std::move(state)};
  }
};

TEST(Clauses, AreTestedOnAReplicaThatHasMissedSomeViews) {
  const Contract whole = load_contract("jolteon-live");
  const Statement clause = statement_named(whole, "sends-sound");
  const Contract alone{"", {}, {clause, {Statement::Kind::claim, "c", "", clause.formula, {0}}}};
  EXPECT_TRUE(held(slips::model_of(ReportsAhead{}), alone, sized(10'000, 0)).clauses[0].disproof);
}

/// Its quorum is 2f + 1, which is enough only if n is 3f + 1.
struct CountsTwoFPlusOne : bg::Replica {
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    bg::Rules lax = rules;
    lax.traits.quorum_shortfall = config.quorum() - (2 * config.tolerated_faults() + 1);
    return bg::validate(lax, config, block);
  }
};

TEST(Clauses, AreTestedAtSizesThatAreNot3FPlus1) {
  const Contract contract = load_contract("beegees");
  const Conformance found = held(slips::model_of(CountsTwoFPlusOne{}), contract, sized(6000, 0));
  EXPECT_TRUE(broken_in(found, contract).contains("qc-has-quorum"));
}

TEST(Clauses, ResultsDoNotDependOnThreads) {
  const Contract contract = load_contract("beegees");
  const Model model = make_model("beegees-paper");
  const Conformance one = held(model, contract, sized(1500, 50), 1);
  const Conformance three = held(model, contract, sized(1500, 50), 3);
  ASSERT_EQ(broken_in(one, contract), broken_in(three, contract));
  for (std::size_t i = 0; i < one.clauses.size(); ++i) {
    EXPECT_EQ(one.clauses[i].tests, three.clauses[i].tests);
    if (!one.clauses[i].disproof) continue;
    EXPECT_EQ(slips::text_of(model, one.clauses[i].disproof->run),
              slips::text_of(model, three.clauses[i].disproof->run));
  }
}

TEST(Clauses, RulesThatAlwaysThrowAreBlamed) {
  const Model model = slips::tampering([](auto&, auto&, auto&) { throw std::runtime_error("no"); });
  EXPECT_THROW(held(model, load_contract("beegees"), sized(10, 0)), FatalRun);
}

TEST(Clauses, ARunIsTestedUpToWhereTheRulesThrow) {
  const Model model = slips::tampering([](auto&, const Event& event, auto&) {
    if (std::holds_alternative<Proposal>(event)) throw std::runtime_error("no");
  });
  const HostileRun drawn = hostile_run(model, 4, 8, Random(1));
  EXPECT_TRUE(drawn.error);
  EXPECT_FALSE(drawn.run.actions.empty());
}

std::string obstacle_to(const std::string& claim, const Model& model) {
  ProveOptions options;
  options.samples = sized(2000, 200);
  options.audit_trials = 100;
  options.long_runs = 0;
  return prove(model, load_contract("beegees", slips::Names{claim}), options).claims.at(0).obstacle;
}

TEST(Claims, SequentialityNeedsLeadersThatPropose) {
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "breaks proposes-on-votes",
                      obstacle_to("sequentiality", slips::silent_on<Vote>()));
}

TEST(Claims, AhlIsNotProvedForAnEarlierDeadlineThanItsGoals) {
  bg::Replica hasty;
  hasty.rules.traits.phases = 1;
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "traits allow fewer",
                      obstacle_to("ahl", slips::model_of(hasty)));
}

TEST(Clauses, ThoseAboutTheNetworkSayNothingBeyondAStall) {
  const Contract contract = load_contract("beegees");
  const Conformance found = held(slips::silent_on<NewView>(), contract, sized(0, 100));
  for (std::size_t i = 0; i < found.clauses.size(); ++i)
    EXPECT_EQ(found.clauses[i].has_met_stall,
              contract.statements[i].kind == Statement::Kind::network);
}

/// Calls `visit` with the history at the end of some fuzzed runs.
void for_histories(const Model& model, std::size_t count, const auto& visit) {
  for (const Run& run : random_runs(model, {.views = 6}, 1, count)) {
    History history(model, run.setup);
    for (const Action& action : run.actions) {
      if (!play_within_guarantees(history, action)) break;
    }
    visit(history);
  }
}

/// The solver and the evaluator read a formula alike only if what one derives the other finds true.
TEST(Evaluator, FindsEveryLemmaTrueOfTheCorrectRules) {
  for (const std::string_view name : contract_names()) {
    const Contract contract = load_contract(std::string(name));
    for_histories(make_model(slips::protocol_of(name)), 20, [&](const History& history) {
      for (const Statement& statement : contract.statements)
        EXPECT_TRUE(evaluate(with_early_conditions(statement.formula), history).holds)
            << statement.name;
    });
  }
}

TEST(Evaluator, EarlyConditionsChangeNoResult) {
  const Contract contract = load_contract("beegees");
  std::size_t failures = 0;
  for (const char* mutation : {"small-quorum", "literal-rank", "propose-twice"}) {
    for_histories(slips::with_mutation("beegees", mutation), 15, [&](const History& history) {
      for (const Statement& statement : contract.statements) {
        const Evaluation plain = evaluate(statement.formula, history);
        const Evaluation quick = evaluate(with_early_conditions(statement.formula), history);
        EXPECT_EQ(plain.holds, quick.holds) << statement.name;
        EXPECT_EQ(plain.tests, quick.tests) << statement.name;
        failures += plain.holds ? 0 : 1;
      }
    });
  }
  EXPECT_GT(failures, 20U);
}

/// A goal that said less than its property would let `prove` pass what `fuzz` breaks.
void expect_goal_to_fail_with(const std::string& property, const Model& faulty) {
  Model model = make_model("beegees", {}, slips::Names{property});
  model.protocol = faulty.protocol;
  const Contract contract = load_contract(property == "chl" ? "jolteon-live" : "beegees");
  const Formula goal = with_early_conditions(statement_named(contract, property).formula);
  std::size_t violations = 0;
  for (const auto& run : random_runs(model, {.views = 7}, 1, 1000)) {
    if (!play(model, run).scores()[0].violated) continue;
    History history(model, run.setup);
    EXPECT_TRUE(std::ranges::any_of(run.actions, [&](const Action& action) {
      return history.attempt(action) && !evaluate(goal, history).holds;
    }));
    if (++violations == 25) break;
  }
  EXPECT_GT(violations, 0U);
}

TEST(Goals, FailInEveryRunThatViolatesTheirProperty) {
  for (const auto& [mutation, property] :
       std::vector<std::pair<const char*, std::string>>{{"small-quorum", "safety"},
                                                        {"literal-rank", "sequentiality"},
                                                        {"propose-twice", "sequentiality"},
                                                        {"literal-rank", "ahl"},
                                                        {"stale-parent", "ahl"},
                                                        {"no-materialization", "ahl"},
                                                        {"consecutive-commits-only", "ahl"}}) {
    SCOPED_TRACE(mutation + (" " + property));
    expect_goal_to_fail_with(property, slips::with_mutation("beegees", mutation));
  }
  expect_goal_to_fail_with("ahl", slips::silent_on<NewView>());
}

TEST(Goals, ThatOfChlFailsInEveryRunThatViolatesIt) {
  for (const slips::Fault& fault : slips::all_faults()) {
    constexpr std::array harmful{"proposes-on-qc",         "proposes-on-timeouts",
                                 "votes-unless-overtaken", "commits-two-chain",
                                 "votes-unless-locked",    "proposes-justified"};
    if (std::ranges::count(harmful, fault.clause) == 0) continue;
    SCOPED_TRACE(fault.clause);
    expect_goal_to_fail_with("chl", fault.model);
  }
}

}  // namespace
}  // namespace beegees::proving
