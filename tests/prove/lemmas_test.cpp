// The half of a proof that has no bound: lemmas against solvers.

#include <gtest/gtest.h>

#include <set>

#include "checker/prove/solving/model_finder.hpp"
#include "checker/prove/solving/query.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/scratch_folder.hpp"

namespace beegees::proving {
namespace {

/// Whether there is a small model in which all that the lemma uses is true, and the lemma is false.
bool has_counter_model(const Contract& contract, const Statement& lemma) {
  const Solvers solvers;
  return ModelFinder(contract, lemma, {5, 2, 6}, solvers, Seconds(60)).find(lemma.uses) ==
         ModelFinder::Outcome::found;
}

/// Each that the built-in contracts have, once.
void for_each_lemma(const std::function<void(const Contract&, const Statement&)>& visit) {
  std::set<std::string> queries;
  for (const std::string_view name : contract_names()) {
    const Contract contract = load_contract(std::string(name));
    for (const Statement& statement : contract.statements) {
      if (!statement.is_clause() && queries.insert(query_for(contract, statement)).second)
        visit(contract, statement);
    }
  }
  EXPECT_GT(queries.size(), 90U);
}

TEST(BuiltInLemmas, AreProvedByEachSolverAlone) {
  for_each_lemma([](const Contract& contract, const Statement& lemma) {
    for (const std::string_view solver : known_solvers) {
      const Solvers alone{{std::string(solver)}};
      EXPECT_TRUE(alone.ask(query_for(contract, lemma), Seconds(60)).is_unsat())
          << solver << " " << lemma.name;
    }
  });
}

/// The circuits and the queries are two translations, and have to agree.
TEST(BuiltInLemmas, HaveNoSmallCounterModel) {
  for_each_lemma([](const Contract& contract, const Statement& lemma) {
    const Solvers solvers;
    EXPECT_EQ(ModelFinder(contract, lemma, {3, 1, 3}, solvers, Seconds(60)).find(lemma.uses),
              ModelFinder::Outcome::none)
        << lemma.name;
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
            "forall b: Block. valid(b) and view(b) == 0 implies b == genesis"},
           {"by induction from honest-quorum",
            "forall v: View. after_gst(0) and (forall w: View. after_gst(w - 1) implies "
            "after_gst(w)) implies after_gst(v)"}}) {
    const Contract contract = claiming(heading, formula);
    const std::string query = query_for(contract, contract.statements.back());
    EXPECT_TRUE(Solvers{}.ask(query, Seconds(60)).is_unsat()) << formula;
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
  const std::string query = query_for(contract, contract.statements.back());
  EXPECT_TRUE(Solvers{}.ask(query, Seconds(60)).is_unsat());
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
            "forall b: Block. valid(b)"},
           {"by induction from honest-quorum", "forall v: View. after_gst(v)"}}) {
    const Contract contract = claiming(heading, formula);
    EXPECT_TRUE(has_counter_model(contract, contract.statements.back())) << formula;
    EXPECT_FALSE(
        Solvers{}.ask(query_for(contract, contract.statements.back()), Seconds(0.3)).is_unsat())
        << formula;
  }
}

}  // namespace
}  // namespace beegees::proving
