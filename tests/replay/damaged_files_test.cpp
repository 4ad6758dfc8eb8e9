// The quick, seeded counterpart of reader_fuzzer.cpp.

#include <array>
#include <random>

#include "tests/replay/exercise_readers.hpp"
#include "tests/replay/helpers.hpp"

namespace beegees {
namespace {

class Vandal {
 public:
  /// Most edits keep the syntax, so that they get past the parser.
  std::string damaged(std::string text) {
    for (std::size_t edits = 1 + below(2); edits > 0 && !text.empty(); --edits) {
      const std::size_t at = below(text.size());
      const std::size_t kind = below(10);
      if (kind < 5) {
        change_digit(text, at);
      } else if (kind < 8) {
        drop_or_repeat_line(text, at);
      } else if (kind < 9) {
        text[at] = static_cast<char>(below(256));
      } else {
        text.insert(at, splinters[below(splinters.size())]);
      }
    }
    return text;
  }

 private:
  static constexpr std::array splinters{"\\u001b", "99999999999", "-",  "null", "[",
                                        "{",       ",",           "/*", "\""};

  std::size_t below(std::size_t limit) { return random_() % limit; }

  void change_digit(std::string& text, std::size_t from) {
    const std::size_t at = text.find_first_of("0123456789", from);
    if (at != std::string::npos) text[at] = static_cast<char>('0' + below(5));
  }

  void drop_or_repeat_line(std::string& text, std::size_t within) {
    const std::size_t start = text.rfind('\n', within) + 1;
    const std::string line = text.substr(start, text.find('\n', start) - start + 1);
    text.replace(start, line.size(), below(2) == 0 ? "" : line + line);
  }

  std::mt19937 random_{1};
};

TEST(DamagedFiles, AreRunOrRefusedAndNeverCrash) {
  std::vector<std::string> seeds{read_file(source_file("tests/replay/files/scenario-v1.json")),
                                 corpus_text("commit-withheld"),
                                 corpus_text("fork-by-equivocation")};
  for (std::size_t i = 0; i < 3; ++i) seeds.push_back(write_trace(replay_text(seeds[i]).trace));

  for (const auto& twins : json_files_in("tests/twins")) seeds.push_back(read_file(twins));

  constexpr int attempts = 2000;
  Vandal vandal;
  int runs = 0;
  for (std::size_t i = 0; i < attempts; ++i) {
    const std::string text = vandal.damaged(seeds[i % seeds.size()]);
    ASSERT_NO_THROW(runs += exercise_readers(text) ? 1 : 0) << text;
  }
  EXPECT_GT(runs, attempts / 10);
  EXPECT_LT(runs, attempts * 9 / 10);
}

}  // namespace
}  // namespace beegees
