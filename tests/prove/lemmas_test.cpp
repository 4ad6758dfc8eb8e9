// The half of a proof that has no bound: lemmas against solvers.

#include <gtest/gtest.h>

#include "checker/prove/query.hpp"
#include "checker/prove/solver.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/shell.hpp"

namespace beegees::proving {
namespace {

/// Whether a solver finds a structure in which all that the lemma uses is true, and the lemma is
/// false. Their limits count steps, so the answer does not depend on the machine's speed.
bool has_counter_model(const Contract& contract, const Statement& lemma) {
  const Shell shell;
  write_file(shell.path("query.smt2"), query_for(contract, lemma));
  // Both have to unfold the definitions, which range over all the integers.
  const std::array<std::string, 2> finders{"z3 smt.macro_finder=true rlimit=300000",
                                           "cvc5 --macros-quant --macros-quant-mode=all "
                                           "--finite-model-find --fmf-bound --rlimit=200000"};
  return std::ranges::any_of(finders, [&](const std::string& finder) {
    return shell.run(finder + " query.smt2").out == "sat\n";
  });
}

class CodeClauses : public testing::TestWithParam<slips::Fault> {};

TEST_P(CodeClauses, AreNeeded) {
  const Contract contract = load_contract(GetParam().contract);
  const auto is_the_clause = [&](std::size_t i) {
    return contract.statements[i].name == GetParam().clause;
  };
  const auto fails_without_it = [&](Statement lemma) {
    // What the network needs of a replica is a matter of time, which no solver is told of.
    return std::erase_if(lemma.uses, is_the_clause) > 0 &&
           (lemma.kind == Statement::Kind::network || has_counter_model(contract, lemma));
  };
  EXPECT_TRUE(std::ranges::any_of(contract.statements, fails_without_it));
}

INSTANTIATE_TEST_SUITE_P(Each, CodeClauses, testing::ValuesIn(slips::all_faults()),
                         testing::PrintToStringParamName());

Contract claiming(const std::string& heading, const std::string& formula) {
  const ScratchFolder folder;
  folder.write("a.contract", "contract 1 include voting claim c \"\" " + heading + ": " + formula);
  return load_contract(folder / "a.contract");
}

TEST(Queries, ProveWhatFollows) {
  for (const auto& [heading, formula] : std::vector<std::pair<std::string, std::string>>{
           {"from honest-quorum",
            "forall v: View. v >= 0 and v + 1 > v and (v - 1) != v and v + 2 - 1 > v"},
           {"from honest-quorum", "quorum n: Replica. honest(n) or started(n)"},
           {"from quorums-meet",
            "(quorum n: Replica. started(n)) implies exists n: Replica. honest(n) and started(n)"},
           {"by induction from genesis-is-the-root, views-are-in-range, parent-is-valid",
            "forall b: Block. valid(b) and view(b) == 0 implies b == genesis"}}) {
    const Contract contract = claiming(heading, formula);
    const std::string query = query_for(contract, contract.statements.back());
    const std::vector<std::string> solvers(known_solvers.begin(), known_solvers.end());
    EXPECT_TRUE(ask(solvers, query, Seconds(60), Deadline{}).is_unsat) << formula;
  }
}

TEST(Queries, TakeAContractsOwnNamesOverNewerBuiltInOnes) {
  const ScratchFolder folder;
  folder.write("a.contract", R"(contract 1
    define delays_timer(b: Block) = view(b) > 3
    code timer-ignores-junk "": forall b: Block. voted(self, b) implies delays_timer(b)
    claim c "" from timer-ignores-junk:
      forall n: Replica, b: Block. honest(n) and voted(n, b) implies view(b) > 2)");
  const Contract contract = load_contract(folder / "a.contract");
  const std::vector<std::string> solvers(known_solvers.begin(), known_solvers.end());
  const std::string query = query_for(contract, contract.statements.back());
  EXPECT_TRUE(ask(solvers, query, Seconds(60), Deadline{}).is_unsat);
}

TEST(Queries, DoNotProveWhatDoesNot) {
  for (const auto& [heading, formula] : std::vector<std::pair<std::string, std::string>>{
           {"from honest-quorum", "forall n: Replica. honest(n)"},
           {"from views-are-in-range", "forall v: View. exists w: View. w > v"},
           {"from quorums-meet",
            "(exists n: Replica. started(n)) implies quorum n: Replica. started(n)"},
           {"from honest-quorum", "exists m: NewView. m == m"},
           // An induction that assumed its own view would prove anything.
           {"by induction from genesis-is-the-root, views-are-in-range",
            "forall b: Block. valid(b)"}}) {
    const Contract contract = claiming(heading, formula);
    EXPECT_TRUE(has_counter_model(contract, contract.statements.back())) << formula;
  }
}

}  // namespace
}  // namespace beegees::proving
