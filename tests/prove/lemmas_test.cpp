// The half of a proof that has no bound: lemmas against solvers.

#include <gtest/gtest.h>

#include "checker/prove/query.hpp"
#include "checker/prove/solver.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/scratch_folder.hpp"

namespace beegees::proving {
namespace {

bool is_derived(const Contract& contract, const Statement& lemma, Seconds patience) {
  const std::vector<std::string> solvers(known_solvers.begin(), known_solvers.end());
  return ask(solvers, query_for(contract, lemma), patience, Deadline{}).is_unsat;
}

class CodeClauses : public testing::TestWithParam<slips::Fault> {};

TEST_P(CodeClauses, AreNeeded) {
  const Contract contract = load_contract(GetParam().contract);
  const auto is_the_clause = [&](std::size_t i) {
    return contract.statements[i].name == GetParam().clause;
  };
  const auto fails_without_it = [&](Statement lemma) {
    return std::erase_if(lemma.uses, is_the_clause) > 0 && !is_derived(contract, lemma, Seconds(1));
  };
  EXPECT_TRUE(std::ranges::any_of(contract.statements, fails_without_it));
}

INSTANTIATE_TEST_SUITE_P(Each, CodeClauses, testing::ValuesIn(slips::all_faults()),
                         testing::PrintToStringParamName());

bool follows(const std::string& heading, const std::string& formula, Seconds patience) {
  const ScratchFolder folder;
  folder.write("a.contract", "contract 1 include voting claim c \"\" " + heading + ": " + formula);
  const Contract contract = load_contract(folder / "a.contract");
  return is_derived(contract, contract.statements.back(), patience);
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
    EXPECT_TRUE(follows(heading, formula, Seconds(60))) << formula;
  }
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
    EXPECT_FALSE(follows(heading, formula, Seconds(1))) << formula;
  }
}

}  // namespace
}  // namespace beegees::proving
