// What the tool finds for itself: the statements that a lemma needs, and a contract that fits.

#include <gtest/gtest.h>

#include "checker/prove/fitting.hpp"
#include "checker/prove/solving/selection.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/scratch_folder.hpp"

namespace beegees::proving {
namespace {

ProveOptions few_runs() {
  ProveOptions options{.audit_trials = 100, .premise_runs = 200, .long_runs = 0};
  options.samples.hostile.runs = 1'000;
  options.samples.whole.runs = 100;
  return options;
}

Contract without_lists(const std::string& name) {
  Contract contract = read_contract(name);
  for (std::size_t i = 0; Statement & statement : contract.statements) {
    statement.lacks_from = !statement.is_clause();
    if (statement.lacks_from) statement.uses = contract.usable_by(i);
    ++i;
  }
  return contract;
}

slips::Names code_clauses_of(const Contract& contract) {
  slips::Names names;
  for (const Statement& statement : contract.statements) {
    if (statement.kind == Statement::Kind::code) names.push_back(statement.name);
  }
  return names;
}

TEST(Selection, FindsAProofThatNeedsJustTheClausesOfTheWrittenOne) {
  const Proof proof = prove(make_model("casper-ffg"), without_lists("casper-ffg"), few_runs());
  EXPECT_TRUE(proof.proves_all());
  EXPECT_EQ(code_clauses_of(proof.contract), code_clauses_of(load_contract("casper-ffg")));
}

TEST(Selection, DISABLED_SlowFindsEveryBuiltInProof) {
  for (const char* name : {"beegees", "jolteon-live", "hotstuff-live"})
    EXPECT_TRUE(prove(make_model(slips::protocol_of(name)), without_lists(name)).proves_all())
        << name;
}

TEST(Selection, SmallModelsLeadToWhatAQuorumArgumentNeeds) {
  const Contract contract = without_lists("beegees");
  const Solvers solvers;
  Selector selector(contract, contract.find_lemma("slow-yields"), solvers);
  const Selection found = selector.by_models({3, 2, 4}, Seconds(60)).selection.value();
  slips::Names names;
  for (const std::size_t i : selector.trimmed(found).uses)
    names.push_back(contract.statements[i].name);
  EXPECT_EQ(names, (slips::Names{"quorums-meet", "parent-is-justified", "voter-shows"}));
}

TEST(Selection, AvoidsABrokenClauseIfItCanAndBlamesItIfNot) {
  const auto proof_with = [](const std::string& other_clause) {
    const ScratchFolder folder;
    folder.write("a.contract", "contract 1" + other_clause + R"(
      code never-votes "": forall b: Block. not voted(self, b)
      claim c "": forall n: Replica, b: Block. honest(n) and voted(n, b) implies valid(b))");
    return prove(make_model("hotstuff"), read_contract(folder / "a.contract"), few_runs());
  };
  const Proof sound =
      proof_with(R"( code kept "": forall b: Block. voted(self, b) implies real(b))");
  EXPECT_TRUE(sound.proves_all());
  EXPECT_EQ(code_clauses_of(sound.contract), slips::Names{"kept"});
  EXPECT_EQ(proof_with("").claims.at(0).obstacle, "the code breaks never-votes");
}

Proof fitted(Model model, const slips::Names& claims) {
  model.properties = make_model("jolteon").properties;
  ProveOptions options = few_runs();
  options.claims = claims;
  return prove_with_best_fit(model, options);
}

TEST(Fitting, TakesTheContractThatHasMostOfTheClaims) {
  const Proof proof = fitted(make_model("fast-hotstuff"), {});
  EXPECT_EQ(proof.contract.name, "jolteon-live");
  EXPECT_TRUE(proof.proves_all());
}

TEST(Fitting, AFaultInLivenessIsNotHiddenByAContractForSafety) {
  const Proof proof = fitted(slips::with_mutation("hotstuff", "never-unlock"), {});
  EXPECT_EQ(proof.contract.name, "hotstuff");
  EXPECT_EQ(proof.claims.at(0).obstacle, "");
  EXPECT_EQ(proof.unclaimed, slips::Names{"chl"});
  EXPECT_FALSE(proof.proves_all());
}

TEST(Fitting, NamesTheNearestAndDoesNotBlameTheCodeForIt) {
  const Proof proof = fitted(slips::with_mutation("jolteon", "commit-across-gaps"), {"safety"});
  EXPECT_EQ(proof.fits.front().contract, "jolteon");
  EXPECT_EQ(proof.fits.front().broken, slips::Names{"commits-on-two-chain"});
  EXPECT_FALSE(proof.proves_all());
  EXPECT_FALSE(proof.is_refuted());
}

}  // namespace
}  // namespace beegees::proving
