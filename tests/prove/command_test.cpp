#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/shell.hpp"

namespace beegees {
namespace {

using testing::IsSubstring;

struct ProveCommand : testing::Test {
  nlohmann::json report_of(const std::string& arguments, int status) const {
    const Shell::Result result = shell.beegees("prove --json " + arguments);
    EXPECT_EQ(result.status, status) << result.out << result.err;
    return nlohmann::json::parse(result.out);
  }

  static nlohmann::json entry(const nlohmann::json& list, std::string_view name) {
    for (const nlohmann::json& one : list) {
      if (one.at("name") == name) return one;
    }
    return {};
  }

  /// A contract whose one lemma follows at once.
  std::string small_contract(const std::string& clause = "started(self) or not started(self)",
                             const std::string& claim = "not forgery") const {
    write_file(shell.path("a.contract"), "contract 1 code a \"A\": " + clause +
                                             " claim c \"C\" from a, no-forgery: " + claim);
    return "--protocol hotstuff --contract a.contract --long-runs 0 --hostile-runs 1000";
  }

  /// Runs with only a `z3` that is this script.
  Shell::Result with_solver(const std::string& script, const std::string& flags = "") const {
    write_file(shell.path("z3"), "#!/bin/sh\n" + script + "\n");
    return shell.run("chmod +x z3 && PATH=$PWD " + shell_quoted(BEEGEES_BINARY) + " prove " +
                     small_contract() + " " + flags);
  }

  Shell shell;
};

struct ProveEach : ProveCommand, testing::WithParamInterface<const char*> {};

TEST_P(ProveEach, ProvesAllItsClaims) {
  const nlohmann::json report = report_of(
      std::string("--long-runs 500 --hostile-runs 3000 --junit j.xml --protocol ") + GetParam(), 0);
  const std::string_view name = GetParam();
  EXPECT_EQ(report.at("properties").size(), name == "beegees"      ? 3U
                                            : name == "casper-ffg" ? 1U
                                                                   : 2U);
  for (const char* list : {"properties", "lemmas"}) {
    for (const auto& one : report.at(list)) EXPECT_EQ(one.at("verdict"), "proved") << one;
  }
  for (const auto& clause : report.at("clauses")) {
    EXPECT_EQ(clause.at("verdict"), "holds") << clause;
    EXPECT_GT(clause.at("tests"), 100) << clause;
  }
  EXPECT_PRED_FORMAT2(IsSubstring, R"(failures="0" errors="0")", read_file(shell.path("j.xml")));
}

INSTANTIATE_TEST_SUITE_P(Protocols, ProveEach,
                         testing::Values("beegees", "jolteon", "hotstuff", "fast-hotstuff",
                                         "casper-ffg"));

TEST_F(ProveCommand, TellsAndSavesABrokenClauseWithItsViolation) {
  const auto [status, out, err] = shell.beegees(
      "prove --protocol jolteon --mutate vote-twice --property safety --trace-out t.json --junit "
      "j.xml");
  EXPECT_EQ(status, 1) << err;
  for (const char* part :
       {"Broken: votes-once", "is false for self = ", "The part that fails:\n  a == b\n",
        "Counterexample to safety", "unproved because the code breaks votes-once"})
    EXPECT_PRED_FORMAT2(IsSubstring, part, out);
  EXPECT_PRED_FORMAT2(IsSubstring, "Breaks votes-once", shell.beegees("replay t.json").out);
  EXPECT_EQ(shell.beegees("replay t-safety.json").status, 1);
  EXPECT_PRED_FORMAT2(IsSubstring, R"(failures="2")", read_file(shell.path("j.xml")));
}

TEST_F(ProveCommand, AClaimStandsIfOnlyAnothersClauseIsBroken) {
  const nlohmann::json report =
      report_of("--mutate no-materialization --long-runs 500 --hostile-runs 1000", 1);
  EXPECT_EQ(entry(report.at("properties"), "safety").at("verdict"), "proved");
  EXPECT_EQ(entry(report.at("properties"), "ahl").at("verdict"), "unproved");
  const nlohmann::json clause = entry(report.at("clauses"), "materializes");
  EXPECT_EQ(clause.at("verdict"), "broken");
  EXPECT_PRED_FORMAT2(IsSubstring, "is false for", clause.at("explanation").get<std::string>());
}

TEST_F(ProveCommand, AClauseThatNoRunTestsProvesNothing) {
  const nlohmann::json report = report_of(small_contract("1 == 2 implies started(self)"), 3);
  EXPECT_EQ(entry(report.at("clauses"), "a").at("verdict"), "incomplete");
  EXPECT_EQ(report.at("properties").at(0).at("verdict"), "unproved");
}

TEST_F(ProveCommand, ALemmaThatDoesNotFollowIsLeftOpen) {
  const nlohmann::json report =
      report_of(small_contract("valid(genesis)", "forall b: Block. view(b) >= 0"), 3);
  const nlohmann::json lemma = entry(report.at("lemmas"), "c");
  EXPECT_EQ(lemma.at("verdict"), "unproved");
  EXPECT_PRED_FORMAT2(IsSubstring, "shows that it does not follow", lemma.dump());
}

TEST_F(ProveCommand, AClauseThatWouldTakeForEverIsNamed) {
  const auto [status, out, err] = shell.beegees(
      "prove " +
      small_contract("forall a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p: Block. a == a"));
  EXPECT_EQ(status, 2);
  EXPECT_PRED_FORMAT2(IsSubstring, "a: it takes too long", err);
}

TEST_F(ProveCommand, NothingIsProvedOnceTheTimeIsUp) {
  const nlohmann::json report = report_of("--max-time 0", 3);
  EXPECT_EQ(report.at("cut_short"), "the time is up");
  for (const auto& claim : report.at("properties")) EXPECT_EQ(claim.at("verdict"), "unproved");
}

TEST_F(ProveCommand, AMissingSolverIsNamed) {
  const auto [status, out, err] = with_solver("echo unsat", "--lemma c --solver cvc5");
  EXPECT_EQ(status, 3);
  EXPECT_PRED_FORMAT2(IsSubstring, "cvc5 is not installed", out);
}

TEST_F(ProveCommand, ASolverThatHangsOrComplainsProvesNothing) {
  const Shell::Result hung = with_solver("exec /bin/sleep 100", "--lemma c --lemma-time 0.2");
  EXPECT_EQ(hung.status, 3);
  EXPECT_PRED_FORMAT2(IsSubstring, "z3 runs out of time", hung.out);
  EXPECT_EQ(with_solver("echo '(error \"line 3\")'; echo unsat", "--lemma c").status, 3);
}

TEST_F(ProveCommand, AProofNeedsACleanExitAndMayComeWithAWarning) {
  const std::string alone = "--lemma c";
  const Shell::Result failed = with_solver("echo unsat; exit 7", alone);
  EXPECT_EQ(failed.status, 3);
  EXPECT_PRED_FORMAT2(IsSubstring, "z3 answers 'unsat' and exits with code 7", failed.out);
  EXPECT_EQ(with_solver("echo 'warning: old' >&2; echo unsat", alone).status, 0);
  EXPECT_PRED_FORMAT2(IsSubstring, "'65536'",
                      with_solver("ulimit -v", alone + " --max-memory 64M").out);
}

TEST_F(ProveCommand, ASolverThatCannotStartLeavesTheOther) {
  write_file(shell.path("z3"), "#!/no/such/interpreter\n");
  const Shell::Result result = shell.run("chmod +x z3 && ln -s $(command -v cvc5) . && PATH=$PWD " +
                                         shell_quoted(BEEGEES_BINARY) + " prove --lemma unique-qc");
  EXPECT_EQ(result.status, 0) << result.out;
  EXPECT_PRED_FORMAT2(IsSubstring, "proved by cvc5", result.out);
}

TEST_F(ProveCommand, OneLemmaIsProvedAndNoClaimWithIt) {
  const nlohmann::json report = report_of("--mutate small-quorum --lemma safety", 0);
  EXPECT_EQ(report.at("lemmas").size(), 1U);
  EXPECT_EQ(report.at("lemmas").at(0).at("verdict"), "proved");
  EXPECT_TRUE(report.at("properties").empty());
  EXPECT_EQ(report.at("hostile_runs").at("runs"), 0);
}

TEST_F(ProveCommand, ALemmaThatFailsSaysWhy) {
  const auto lemma_of = [&](const std::string& name) {
    return report_of("--protocol jolteon --contract " BEEGEES_SOURCE_DIR
                     "/tests/prove/false-lemmas.contract --lemma " +
                         name,
                     3)
        .at("lemmas")
        .at(0);
  };
  for (const char* name : {"one-block-a-view", "no-gaps", "one-chain", "one-chain-commits",
                           "voters-agree", "no-timeout-after-vote"}) {
    const nlohmann::json lemma = lemma_of(name);
    EXPECT_EQ(lemma.at("cause"), "false") << name;
    EXPECT_TRUE(std::filesystem::exists(shell.path(lemma.at("trace").get<std::string>())));
  }
  for (const auto& [name, fact] : std::vector<std::pair<std::string, std::string>>{
           {"reports-certified", "and reports A1."},
           {"genesis-is-given", "committed genesis on getting"},
           {"log-is-valid", "had A1 in the log."},
           {"reports-are-valid", "is an invalid block"}}) {
    const nlohmann::json lemma = lemma_of(name);
    EXPECT_EQ(lemma.at("cause"), "does-not-follow") << name;
    EXPECT_PRED_FORMAT2(IsSubstring, fact, lemma.at("counter_model").dump());
    EXPECT_LE(lemma.at("counter_model").at("facts").size(), 12U);
  }
  EXPECT_EQ(lemma_of("too-short").at("missing"), nlohmann::json{"certified-is-valid"});
}

TEST_F(ProveCommand, WritesQueriesThatASolverChecksAlone) {
  shell.beegees("prove --protocol jolteon --max-time 0 --smt-out out/queries");
  EXPECT_EQ(shell.run("z3 out/queries/unique-qc.smt2").out, "unsat\n");
  EXPECT_EQ(shell.run("cvc5 --full-saturate-quant out/queries/unique-qc.smt2").out, "unsat\n");
}

TEST_F(ProveCommand, RefusesWhatItCannotFind) {
  for (const auto& [arguments, complaint] : std::vector<std::pair<std::string, std::string>>{
           {"--lemma ancestor", "did you mean 'ancestors'"},
           {"--lemma votes-once", "is a clause"},
           {"--lemma ancestors --property safety", "takes no --property"},
           {"--contract jolteom", "did you mean 'jolteon'"},
           {"--contract none.contract", "none.contract"},
           {"--protocol jolteon --property ahl", "unknown claim 'ahl'"},
           {"--smt-out /dev/null/x", "cannot make"}}) {
    const auto [status, out, err] = shell.beegees("prove " + arguments);
    EXPECT_EQ(status, 2) << arguments;
    EXPECT_PRED_FORMAT2(IsSubstring, complaint, err);
  }
}

}  // namespace
}  // namespace beegees
