#include <gtest/gtest.h>

#include <map>
#include <set>

#include "core/nodes/signed.hpp"
#include "traces/nodes/wire.hpp"

namespace beegees::nodes::codec_test {
namespace {

enum class Phase : std::uint8_t { prepare, commit };

struct Yes {
  View view = 0;
  BEEGEES_STRUCT(Yes, view);
};

struct No {
  View view = 0;
  BEEGEES_STRUCT(No, view);
};

struct Everything {
  bool flag = false;
  std::int8_t small = 0;
  std::uint64_t large = 0;
  Phase phase{};
  std::string text{};
  std::optional<Signed<Yes>> vote{};
  std::variant<Yes, No, Signed<No>> choice{};
  std::map<View, std::set<ReplicaId>> table{};
  BEEGEES_STRUCT(Everything, flag, small, large, phase, text, vote, choice, table);
};

template <class T>
std::optional<T> read(const std::string& json) {
  return decode<T>(parse_value(json));
}

TEST(Codec, EveryKindOfFieldComesBackFromATrace) {
  const Everything thing{true,  -128,      UINT64_MAX, Phase::commit, "Δ", Self{{}, 2}.sign(Yes{7}),
                         No{3}, {{1, {4}}}};
  const std::string json = json_of(encode(thing));
  EXPECT_EQ(json, R"({"$type":"Everything","flag":true,"small":-128,"large":18446744073709551615,)"
                  R"("phase":1,"text":"Δ","vote":{"signed":{"$type":"Yes","view":7},"by":[2]},)"
                  R"("choice":{"$type":"No","view":3},"table":[[1,[4]]]})");
  EXPECT_EQ(parse_value(json), encode(thing));
  EXPECT_EQ(read<Everything>(json), thing);
  EXPECT_EQ(decode<Everything>(encode(Everything{})), Everything{});
}

TEST(Codec, AValueOfAnotherTypeIsRefused) {
  for (const char* json : {R"({"$type": "No", "view": 1})", R"({"view": 1, "$type": "No"})",
                           R"({"view": -1})", R"({"view": 4294967296})", R"({"view": 1.5})",
                           R"({"view": "1"})", "{}", "[1]", R"({"signed": {"view": 1}, "by": []})"})
    EXPECT_FALSE(read<Yes>(json)) << json;
  EXPECT_FALSE(read<Signed<Yes>>(R"({"signed": {"view": 1}, "by": [256]})"));
  EXPECT_FALSE(read<std::int8_t>("128"));
}

TEST(Codec, AStatementIsTheSameHoweverItWasSpelled) {
  Signed<Yes> votes = read<Signed<Yes>>(R"({"by": [3, 3], "signed": {"x": 0, "view": 1}})").value();
  EXPECT_TRUE(votes.is_by(3));
  votes.add(Self{}.sign(Yes{1}));
  EXPECT_EQ(votes.signers(), (ReplicaSet{0, 3}));
}

TEST(Signed, ASignatureIsForOneStructAndOneStatement) {
  Signed<Yes> vote = Self{}.sign(Yes{1});
  EXPECT_NE(vote.digest(), Self{}.sign(No{1}).digest());
  EXPECT_FALSE(decode<Signed<No>>(encode(vote)));
  EXPECT_THROW(vote.add(Self{{}, 1}.sign(Yes{2})), std::logic_error);
}

TEST(Committee, CountsStake) {
  const Committee committee{{1, 1, 1, 1, 5}};
  EXPECT_FALSE(committee.is_quorum({0, 4}));
  EXPECT_TRUE(committee.is_quorum({0, 1, 4}));
  EXPECT_FALSE(committee.has_honest({0, 1, 2, 9}));
  EXPECT_TRUE(committee.has_honest({0, 1, 2, 3}));
}

}  // namespace
}  // namespace beegees::nodes::codec_test
