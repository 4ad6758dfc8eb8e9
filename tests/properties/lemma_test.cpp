// The paper's lemmas. Those about two facts are tried with the facts in both orders.

#include <functional>

#include "tests/properties/fixture.hpp"

namespace beegees {
namespace {

class Lemma : public PropertyTest {
 protected:
  using Telling = std::function<void()>;

  /// The verdict after both facts. It must not depend on their order, and each must be remembered.
  std::string verdict_on(std::string_view name, const Telling& one, const Telling& other) {
    watch(name);
    const Digest blank = memory();
    one();
    EXPECT_NE(memory(), blank);
    other();
    const std::string forward = verdict();
    watch(name);
    other();
    one();
    EXPECT_EQ(verdict(), forward);
    return verdict();
  }

  Telling certified(const Block& subject) {
    return [this, subject] { certify(subject); };
  }
  Telling made(const Block& subject) {
    return [this, subject] { byzantine_proposal(subject); };
  }

  /// A1 is committed through the QCs on it and on A4.
  const Block a4 = block("A4", 4, a1, a1);
  const Telling commit_across_gap = [this] { tell(Committed{0, a1, child("A5", a4)}); };
  const Block b4 = block("B4", 4, b2, b2);
  const Block b5 = child("B5", b4);
};

TEST_F(Lemma, UniqueQc) {
  EXPECT_EQ(verdict_on("unique-qc", certified(a1), certified(b2)), "holds");
  EXPECT_EQ(verdict_on("unique-qc", certified(a1), certified(a1)), "holds");
  certify(b1);
  EXPECT_EQ(verdict(), "A1 and B1 are both certified, and both are of view 1");
}

TEST_F(Lemma, UniqueQcIsNotTestedByTheQcOnGenesis) {
  watch("unique-qc");
  certify(genesis);
  EXPECT_EQ(verdict(), "vacuous");
}

TEST_F(Lemma, EquivocationProof) {
  const auto after_a1 = [&](const Block& later) {
    return verdict_on("equivocation-proof", certified(a1), made(later));
  };
  const Block proof = block("C2", 2, b1, genesis, {b1, a1});
  EXPECT_EQ(after_a1(proof), "holds");
  EXPECT_EQ(after_a1(child("C3", proof)), "holds");
  EXPECT_EQ(after_a1(b2),
            "A1 is certified, yet the valid block B2 neither extends it nor has it as a rival");
  EXPECT_EQ(after_a1(block("D3", 3, b2, b1, {b2, a1})),
            "A1 is certified, yet the valid block D3 neither extends it nor has it as a rival");
  for (const Block& exempt : {a2, b1, invalid_block(2)}) EXPECT_EQ(after_a1(exempt), "vacuous");
}

TEST_F(Lemma, GapExtendsCommit) {
  const auto with_qc_on = [&](const Block& other) {
    return verdict_on("gap-extends-commit", commit_across_gap, certified(other));
  };
  EXPECT_EQ(with_qc_on(a3), "holds");
  EXPECT_EQ(with_qc_on(b2),
            "A1 is committed across a gap that holds the certified block B2, which does not "
            "extend it");
  for (const Block& outside : {b1, b4}) EXPECT_EQ(with_qc_on(outside), "vacuous");
}

TEST_F(Lemma, ValidExtendsCommit) {
  const auto with = [&](const Block& other) {
    return verdict_on("valid-extends-commit", commit_across_gap, made(other));
  };
  EXPECT_EQ(with(child("C5", a4)), "holds");
  EXPECT_EQ(with(b5), "A1 is committed, yet the later valid block B5 does not extend it");
  for (const Block& exempt : {b4, invalid_block(5)}) EXPECT_EQ(with(exempt), "vacuous");
}

TEST_F(Lemma, CertifiedExtendsCommit) {
  const auto with_qc_on = [&](const Block& other) {
    return verdict_on("certified-extends-commit", commit_across_gap, certified(other));
  };
  EXPECT_EQ(with_qc_on(a2), "holds");
  EXPECT_EQ(with_qc_on(b2), "A1 is committed, yet the later certified block B2 does not extend it");
  EXPECT_EQ(with_qc_on(b5), "A1 is committed, yet the later certified block B5 does not extend it");
  EXPECT_EQ(with_qc_on(b1), "vacuous");
}

TEST_F(Lemma, ValidExtendsHonest) {
  const auto with = [&](const Block& other) {
    return verdict_on("valid-extends-honest", [&] { honest_proposal(a2); }, made(other));
  };
  EXPECT_EQ(with(a3), "holds");
  EXPECT_EQ(with(b2),
            "an honest leader proposed A2 after GST, yet the valid block B2 does not extend it");
  for (const Block& exempt : {b1, invalid_block(3)}) EXPECT_EQ(with(exempt), "vacuous");
}

TEST_F(Lemma, ValidExtendsHonestOwesNothingBeforeGst) {
  watch("valid-extends-honest");
  tell(Proposed{a1, true, false});
  byzantine_proposal(b2);
  EXPECT_EQ(verdict(), "vacuous");
}

TEST_F(Lemma, SingleProposal) {
  watch("single-proposal");
  byzantine_proposal(a1);
  byzantine_proposal(b1);
  EXPECT_EQ(verdict(), "vacuous");
  for (const Block& proposed : {a2, a3}) {
    tell(Proposed{proposed, true, false});
    EXPECT_TRUE(memory_is_new());
  }
  EXPECT_EQ(verdict(), "holds");
  tell(Proposed{b2, true, false});
  EXPECT_EQ(verdict(), "the honest leader of view 2 proposes both A2 and B2");
}

}  // namespace
}  // namespace beegees
