#include <gtest/gtest.h>

#include "tests/traces/helpers.hpp"
#include "traces/json/document.hpp"
#include "traces/limits.hpp"

namespace beegees {
namespace {

using namespace std::string_literals;

std::string parse_error(const std::string& bytes) {
  return error_of([&] { const json::Document document("f.json", bytes); });
}

std::string value_error(const std::string& bytes, void (*ask)(const json::Value&)) {
  return error_of([&] { ask(json::Document("f.json", bytes).root()); });
}

template <class Unit>
std::string encoded(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

TEST(Json, EveryUnicodeEncodingGivesTheSameText) {
  const std::u16string_view utf16 = u"\ufeff{\"a\": \"é😀\"}";
  const std::u32string_view utf32 = U"\ufeff{\"a\": \"é😀\"}";
  std::vector<std::string> files{"{\"a\": \"é😀\"}", "\ufeff{\"a\": \"é😀\"}"};
  for (const bool big_endian : {false, true}) {
    for (const std::size_t without_mark : {0U, 1U}) {
      files.push_back(encoded(utf16.substr(without_mark), big_endian));
      files.push_back(encoded(utf32.substr(without_mark), big_endian));
    }
  }
  for (const std::string& bytes : files) {
    EXPECT_EQ(json::Document("f", bytes).root().at("a").text(), "é😀");
  }
}

TEST(Json, CommentsAndTrailingCommasAreSkippedButNotInsideText) {
  const json::Document document(
      "f",
      "// caf\xe9\r\n{ # one\r\n\"a\":\u00a0[1, /* 2, */ 3, // x\r\n],\r\n"
      R"("b": "/* \" // ,] #", })");
  EXPECT_EQ(document.root().at("a").items().size(), 2U);
  EXPECT_EQ(document.root().at("b").text(), "/* \" // ,] #");
  EXPECT_EQ(json::Document("f", "// old\r[1]\r").root().items().size(), 1U);
}

TEST(Json, KeysMatchInAnyCaseAndNullIsAbsent) {
  const json::Document document("f", R"({"newViews": 1, "GST": null})");
  EXPECT_EQ(document.root().at("new_views").number(), 1U);
  EXPECT_FALSE(document.root().find("gst"));
}

TEST(Json, WholeNumbersMayBeTypedInSeveralWays) {
  const json::Document good("f", R"([7, "7", " 7 ", 7.0, "07"])");
  for (const json::Value& value : good.root().items()) EXPECT_EQ(value.number(), 7U);

  const json::Document bad("f",
                           R"([-1, 7.5, "7.000", "7,0", "", true, [7], 18446744073709551616])");
  for (const json::Value& value : bad.root().items()) EXPECT_THROW(value.number(), InputError);
}

TEST(Json, ASyntaxErrorNamesTheFileThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {" // nothing\n", "f.json:1:1: the file is empty"},
      {"{\"é\": 1\n \"b\": 2}", "f.json:2:2: not JSON at '\"b\": 2}': is a comma missing?"},
      {"{\"é\": [1, 2", "f.json:1:12: the file ends too early"},
      {"{'a': 1}", "f.json:1:2: JSON needs straight double quotes"},
      {"{a: 1}", "f.json:1:2: not JSON at 'a: 1}': expected a number, or text in double quotes"},
      {"[1,,2]", "unexpected ','"},
      {"[,]", "unexpected ','"},
      {"{} {}", "f.json:1:4: there is more after the end"},
      {"[1] /* open", "f.json:1:5: this comment never ends"},
      {"[\"caf\xe9\"]", "f.json:1:6: the byte \\xe9 is not UTF-8"},
      {"[12]\0junk"s, "f.json:1:5: a zero byte"},
      {"\xff\xfe[\0\0\xd8]\0"s, "starts as UTF-16, but this is not"},
      {"[1e999]", "f.json:1:2: not JSON at '1e999]': number overflow"},
  };
  for (const auto& [bytes, message] : cases) EXPECT_TRUE(contains(parse_error(bytes), message));
}

TEST(Json, AWrongValueIsNamedByLineColumnAndPath) {
  EXPECT_EQ(
      value_error("{\"views\": [{},\n  {\"leader\": []}]}",
                  [](const auto& root) { root.at("views").items()[1].at("leader").number(); }),
      "f.json:2:14: views[1].leader: expected a whole number, not a list");
  EXPECT_EQ(value_error(R"({"laeder": 1})", [](const auto& root) { root.allow_keys({"leader"}); }),
            "f.json:1:12: laeder: unknown key 'laeder'; did you mean 'leader'?");
}

TEST(Json, AKeyThatIsGivenTwiceIsAmbiguous) {
  const std::string twice = R"({"gst": 1, "GST": 2})";
  EXPECT_TRUE(contains(value_error(twice, [](const auto& root) { root.find("gst"); }), "twice"));
  EXPECT_TRUE(contains(value_error(twice, [](const auto& root) { root.members(); }), "twice"));
}

TEST(Json, NestingIsLimited) {
  EXPECT_EQ(parse_error(std::string(max_nesting, '[') + std::string(max_nesting, ']')), "");
  EXPECT_TRUE(contains(parse_error(std::string(100'000, '[')), "deeper than the limit of 64"));
}

TEST(Json, QuotedTextReadsBackTheSame) {
  const std::string text = "\"\\\n\x1b\x7f é";
  EXPECT_EQ(json::Document("f", json::quote(text)).root().text(), text);
  EXPECT_EQ(json::quote("a\xff"), R"("a\ufffd")");
}

}  // namespace
}  // namespace beegees
