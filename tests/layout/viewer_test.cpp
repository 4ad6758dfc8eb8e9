// The viewer serves every kind of replica, so only its folder chained/ may know the three messages.

#include <gtest/gtest.h>

#include <regex>

#include "traces/io/files.hpp"

namespace beegees {
namespace {

/// The first word that only a chained protocol has, or nothing.
std::string chained_word_in(const std::string& text) {
  static const std::regex word(R"(propos|vot(e|ing)|new.?view|\bqc|certif)", std::regex::icase);
  std::smatch match;
  std::regex_search(text, match, word);
  return match.str();
}

TEST(ViewerLayout, OnlyWhatIsUnderChainedNamesTheThreeMessages) {
  const std::filesystem::path page = BEEGEES_SOURCE_DIR "/traces/html/page";
  std::size_t files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(page)) {
    if (entry.is_directory()) continue;
    EXPECT_EQ(chained_word_in(read_file(entry.path())), "") << entry.path();
    ++files;
  }
  EXPECT_GT(files, 10U);
  EXPECT_NE(chained_word_in(read_file(page / "chained/tree.js")), "");
}

TEST(ViewerLayout, TheRuleKnowsEachSpelling) {
  for (const char* text : {"Proposal", "proposer", "lastVote", "New-view", "newViews", "new_view"})
    EXPECT_NE(chained_word_in(text), "") << text;
}

}  // namespace
}  // namespace beegees
