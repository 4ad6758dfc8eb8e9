#include <fmt/format.h>
#include <gtest/gtest.h>

#include "checker/prove/language/contract.hpp"
#include "checker/support/random.hpp"
#include "tests/support/scratch_folder.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"

namespace beegees::proving {
namespace {

struct Language : testing::Test {
  Contract load(const std::string& source) const {
    folder.write("a.contract", source);
    return load_contract(folder / "a.contract");
  }

  std::string complaint_about(const std::string& source) const {
    try {
      load(source);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  }

  void expect_complaints(const std::vector<std::pair<std::string, std::string>>& cases) const {
    for (const auto& [source, complaint] : cases)
      EXPECT_PRED_FORMAT2(testing::IsSubstring, complaint,
                          complaint_about("contract 1\n" + source));
  }

  ScratchFolder folder;
};

TEST_F(Language, AnErrorNamesItsPlaceAndCause) {
  expect_complaints({
      {"code a \"\": forall b: Block. vlaid(b)",
       "a.contract:2:29: unknown name 'vlaid'; did you mean 'valid'?"},
      {"code a \"\": forall b: Blok. valid(b)", "did you mean 'Block'?"},
      {"code a \"\": valid(self)", "expected a Block, not a Replica"},
      {"code a \"\": view(genesis)", "expected a statement, not a View"},
      {"code a \"\": genesis < genesis", "expected a View, not a Block"},
      {"code a \"\": extends(genesis)", "expected ',', not ')'"},
      {"code a \"\": genesis = genesis", "expected '=='"},
      {"code a \"\": forall b, b: Block. valid(b)", "'b' already has a meaning"},
      {"code a \"\": quorum b: Block. valid(b)", "one variable, of type Replica"},
      {"code a \"\": view(genesis) < 99999999999999999999", "at most"},
      {"code a \"\": " + std::string(500, '('), "nested too deeply"},
      {"code a \xe2\x80\x9c", "curly quote"},
      {"code a \"caf\xe9\"",
       "a.contract:2:12: the byte \\xe9 is not UTF-8; save the file as UTF-8"},
      {"lemam a", "did you mean 'lemma'?"},
      {"code a \"\": valid(genesis) implys valid(genesis)", "did you mean 'implies'?"},
      {"code a \"\": foral b: Block. valid(b)", "did you mean 'forall'?"},
      {"lemma a \"\" form no-forgery: valid(genesis)", "did you mean 'from'?"},
      {"claim saftey", "did you mean 'safety'?"},
      {"code a \"open", "no closing quote"},
      {"code a \"\": valid(genesis) code A \"\": valid(genesis)", "already a statement"},
      {"include jolteon claim safety", "already a statement"},
      {"lemma a \"\" from a: valid(genesis)", "unknown earlier statement 'a'"},
      {"lemma a \"\" by induction from no-forgery: valid(genesis)", "must start with 'forall'"},
      {"lemma a \"\" from no-forgery: started(self)", "only a code clause"},
      {"include \"missing.contract\"", "missing.contract"},
      {"include voting", "has no claim"},
  });
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "version 1, not '2'", complaint_about("contract 2"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "'contract 1'", complaint_about(""));
}

TEST_F(Language, DefinitionsCannotMultiplyWithoutEnd) {
  std::string source = "define d0 = valid(genesis)";
  for (int i = 1; i < 40; ++i) source += fmt::format(" define d{0} = d{1} and d{1}", i, i - 1);
  expect_complaints({{source, "too large"}});
}

TEST_F(Language, AFileNamedLikeABuiltInContractGetsAHint) {
  folder.write("base", "contract 1");
  expect_complaints({{"include base", "write './base'"}});
}

TEST_F(Language, NoFileCanAssumeWhatIsNotTestedOnOneReplica) {
  expect_complaints({
      {"world a \"\": forall n: Replica. honest(n)", "only the built-in contract 'world'"},
      {"network a \"\": valid(genesis)", "only the built-in contract 'world'"},
      {"code a \"\": forall n: Replica. started(n)", "cannot use 'started' of any but 'self'"},
      {"code a \"\": has_left(leader(1), 1)", "cannot use 'voted' of any but 'self'"},
      {"code a \"\": certified(genesis)", "cannot use 'honest'"},
  });
}

TEST_F(Language, NoFileCanChangeWhatAPropertyMeans) {
  expect_complaints({
      {"goal safety \"\": valid(genesis)", "only the built-in contract 'world'"},
      {"claim Safety \"\" from no-forgery: valid(genesis)", "has a fixed meaning"},
      {"claim unique-qc \"\" from no-forgery: valid(genesis)", "needs another name"},
      {"define certified(b: Block) = valid(b)", "already has a meaning"},
  });
}

TEST_F(Language, KeepsOnlyWhatAClaimRestsOn) {
  folder.write("parts/b.contract",
               "contract 1 include \"../a.contract\" code b \"\": started(self)");
  const Contract contract = load(
      "contract 1\r\ninclude voting include \"parts/b.contract\" # why\r\n"
      "claim mine \"\" from b, votes-once: valid(genesis)");
  ASSERT_EQ(contract.statements.size(), 3U);
  EXPECT_EQ(contract.statements[0].name, "votes-once");
  EXPECT_EQ(contract.statements[2].uses, (std::vector<std::size_t>{1, 0}));
}

TEST_F(Language, AFileIsReadHoweverItWasSaved) {
  const std::string source = "contract 1\r\n# caf\xe9\r\nclaim\xc2\xa0mine \"\": valid(genesis)";
  EXPECT_EQ(load(source).statements.back().name, "mine");
  std::string wide = "\xff\xfe";
  for (const char letter : std::string("contract 1\r\nclaim mine \"caf\xe9\": valid(genesis)"))
    wide += {letter, '\0'};
  EXPECT_EQ(load(wide).statements.back().summary, "caf\xc3\xa9");
}

TEST_F(Language, AStatementOfYoursTakesTheNameOfABuiltInOne) {
  for (const char* order : {"include voting code votes-once \"mine\": valid(genesis)",
                            "code votes-once \"mine\": valid(genesis) include voting"}) {
    const Contract contract =
        load(fmt::format("contract 1 {} claim c \"\" from votes-once: valid(genesis)", order));
    EXPECT_EQ(contract.statements.at(0).summary, "mine");
  }
}

TEST_F(Language, AFormulaIsWrittenAsItIsRead) {
  for (const Statement& statement : load_contract("jolteon-live").statements) {
    if (statement.is_clause()) continue;
    const std::string text = text_of(statement.formula);
    const Contract again =
        load("contract 1 include jolteon-live claim again \"\" from chl: " + text);
    EXPECT_EQ(text_of(again.statements.back().formula), text);
  }
}

TEST_F(Language, ADamagedFileIsReadOrRefused) {
  const std::string whole =
      read_file(BEEGEES_SOURCE_DIR "/checker/prove/contracts/jolteon.contract");
  Random random(1);
  std::size_t refused = 0;
  for (int left = 300; left > 0; --left) {
    std::string source = whole;
    const std::size_t at = random.below(source.size());
    source.replace(at, random.below(20), random.below(2), static_cast<char>(random.below(256)));
    refused += complaint_about(source).empty() ? 0 : 1;
  }
  EXPECT_GT(refused, 100U);
}

TEST(ContractFormat, Version1StillOpens) {
  EXPECT_EQ(
      load_contract(BEEGEES_SOURCE_DIR "/tests/prove/version-1.contract").statements.back().name,
      "safety");
}

TEST(ContractFormat, TheManualListsEveryWord) {
  const std::string manual = read_file(BEEGEES_SOURCE_DIR "/docs/reference/contracts.md");
  for (const Symbol& symbol : vocabulary()) {
    if (symbol.predefined.empty()) {
      EXPECT_PRED_FORMAT2(testing::IsSubstring, "`" + std::string(symbol.name), manual);
    }
  }
}

}  // namespace
}  // namespace beegees::proving
