// What can cost a claim its proof although every clause holds and every lemma follows.

#include <gtest/gtest.h>

#include "checker/prove/prove.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/scratch_folder.hpp"

namespace beegees::proving {
namespace {

ProveOptions briefly(std::uint64_t long_runs = 0) {
  ProveOptions options{.audit_trials = 100, .premise_runs = 200, .long_runs = long_runs};
  options.samples.hostile.runs = 500;
  options.samples.whole.runs = 100;
  return options;
}

Contract contract_with(const std::string& statements) {
  const ScratchFolder folder;
  folder.write("a.contract", "contract 1 include voting " + statements);
  return load_contract(folder / "a.contract");
}

Proof proof_of(const std::string& statements, const Model& model = make_model("hotstuff")) {
  return prove(model, contract_with(statements), briefly());
}

const std::string sound_claim = "claim c \"\" from no-forgery: not forgery";

TEST(Vacuity, AClaimNeedsARunForEachOfItsPremises) {
  const std::string met = "(forall b: Block. real(b) implies view(parent(b)) < view(b))";
  const auto obstacle_with = [&](const std::string& other) {
    const Proof proof = proof_of(
        "define d(b: Block) = view(b) < view(parent(b)) implies b != genesis "
        "claim c \"\" from parent-is-valid: " +
        met + " and " + other);
    EXPECT_FALSE(proof.is_refuted());
    return proof.claims.at(0).obstacle;
  };
  EXPECT_EQ(obstacle_with(met), "");
  EXPECT_EQ(obstacle_with("forall b: Block. real(b) implies d(b)"),
            "it is vacuous: nothing can meet its premise");
  EXPECT_EQ(obstacle_with("forall b: Block. real(b) and view(b) > 100 implies valid(parent(b))"),
            "");
  // No clause rules this premise out, but HotStuff's code does.
  EXPECT_EQ(
      obstacle_with("forall b: Block. real(b) and qc(b) != parent(b) implies valid(parent(b))"),
      "it may be vacuous: no run has met its premise");
}

TEST(Vacuity, ALemmaFallsOnlyIfItsPremiseIsImpossibleAndItsConclusionIsNot) {
  const std::string two_votes =
      "forall n: Replica, a, b: Block. honest(n) and voted(n, a) and voted(n, b) "
      "and view(a) == view(b) and a != b implies ";
  for (const auto& [lemma, stands] : std::vector<std::pair<std::string, bool>>{
           {"from votes-once: " + two_votes + "extends(a, b)", false},
           {"from votes-once: forall b: Block. view(b) < view(b) implies valid(b)", false},
           {"by induction from genesis-is-the-root, parent-is-valid: "
            "forall b: Block. valid(b) and view(b) < view(parent(b)) implies has_quorum(b)",
            false},
           // These argue by contradiction.
           {"from votes-once: " + two_votes + "1 == 2", true},
           {"from votes-once: " + two_votes + "a == b", true},
           {"from votes-once: " + two_votes + "extends(a, b) and not extends(a, b)", true},
           {"from votes-once, no-forgery: " + two_votes + "forgery", true},
           // This is about a fault that only other clauses rule out.
           {"from votes-for-valid: " + two_votes + "valid(a)", true}}) {
    const Proof proof =
        proof_of("lemma l \"\" " + lemma + " claim c \"\" from l, no-forgery: not forgery");
    const StatementResult& result = proof.statements.at(proof.statements.size() - 2);
    EXPECT_EQ(result.unmet.size(), 1U) << lemma;
    EXPECT_EQ(result.is_vacuous, !stands) << lemma;
    EXPECT_EQ(proof.proves_all(), stands) << lemma;
  }
}

TEST(Vacuity, ALemmaThatIsTooSlowToEvaluateIsStillProved) {
  EXPECT_TRUE(proof_of("lemma l \"\" from no-forgery: "
                       "forall a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p: Replica. "
                       "honest(p) implies a == a claim c \"\" from l, no-forgery: not forgery")
                  .proves_all());
}

TEST(Refutation, ARunThatFalsifiesAClaimIsShrunk) {
  const Contract contract = contract_with(
      "claim c \"\" from parent-is-valid: forall n: Replica, b: Block. "
      "honest(n) and voted(n, b) implies view(parent(b)) + 1 == view(b)");
  const Model model = make_model("hotstuff");
  const Proof proof = prove(model, contract, briefly());
  EXPECT_TRUE(proof.is_refuted());
  EXPECT_EQ(proof.claims.at(0).obstacle, "a run violates it");
  const std::optional<Disproof>& disproof = proof.statements.back().disproof;
  ASSERT_TRUE(disproof);
  EXPECT_LE(disproof->run.actions.size(), 16U);
  History history(model, disproof->run.setup);
  for (const Action& action : disproof->run.actions) ASSERT_TRUE(history.attempt(action));
  EXPECT_FALSE(evaluate(contract.statements.back().formula, history).holds);
}

TEST(Refutation, RulesThatAreNotDeterministicAreNotProved) {
  const Model model = slips::tampering(
      [calls = std::make_shared<std::atomic<unsigned>>()](const Config&, const Event&, auto& next) {
        if (++*calls % 7 == 0) next.effects.emplace_back(CancelTimer{{Timer::Kind::leader, 1000}});
      });
  const Proof proof = proof_of(sound_claim, model);
  EXPECT_TRUE(proof.is_refuted());
  EXPECT_EQ(proof.claims.at(0).obstacle, "the audit refutes deterministic");
}

TEST(Refutation, AContractWithOnlyItsOwnClaimsIsFuzzedToo) {
  const Refutations found =
      try_to_refute(make_model("hotstuff"), contract_with(sound_claim), 10, {.runs = 200});
  EXPECT_EQ(found.fuzzed.untimed.runs + found.fuzzed.timed.runs, 200U);
}

TEST(Refutation, WhatOnlyASearchAssumesCostsNoProof) {
  const Model model = slips::with_mutation("beegees", "qc-may-regress");
  ASSERT_NE(slips::withdrawn_in(audit(model, 4, {}, 100)), slips::Names{});
  EXPECT_TRUE(proof_of(sound_claim, model).proves_all());
}

TEST(Refutation, ShortTimersCostOnlyTheClaimsThatNeedGst) {
  const Contract contract = load_contract("beegees", slips::Names{"safety", "ahl"});
  ProveOptions options = briefly(2'000);
  options.timing.view_timer = 2;
  const Proof proof = prove(make_model("beegees"), contract, options);
  EXPECT_NE(proof.violation_of("synchrony"), nullptr);
  EXPECT_EQ(proof.claims.at(0).obstacle, "");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "a timed run violates synchrony",
                      proof.claims.at(1).obstacle);
  EXPECT_EQ(try_to_refute(make_model("beegees"), load_contract("beegees", slips::Names{"safety"}),
                          10, {.runs = 2'000, .timing = options.timing})
                .fuzzed.violations.size(),
            0U);
}

/// BeeGees, with no `restart` of its own.
struct KeepsAllItsState {
  using State = bg::State;
  bg::Replica inner;

  static State initial(ReplicaId id) { return bg::Replica::initial(id); }
  Traits traits() const { return inner.traits(); }
  Transition<State> step(const Config& config, State state, const Event& event) const {
    return inner.step(config, std::move(state), event);
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    return inner.validate(config, block);
  }
};

TEST(Refutation, LivenessIsProvedUnderTheDefaultRestart) {
  Model model = make_model("beegees");
  model.protocol = make_protocol(KeepsAllItsState{});
  ProveOptions options = briefly(2'000);
  options.samples.hostile.runs = 4'000;
  const Proof proof = prove(model, load_contract("beegees"), options);
  for (const ClaimResult& claim : proof.claims) EXPECT_EQ(claim.obstacle, "");
}

}  // namespace
}  // namespace beegees::proving
