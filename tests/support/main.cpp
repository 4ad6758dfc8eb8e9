#include <filesystem>
#include <span>

#include <gtest/gtest.h>

#include "tests/support/transcripts.hpp"
#include "traces/io/files.hpp"

namespace beegees {
namespace {

bool rewrites_transcripts = false;

}  // namespace

void expect_transcript(const std::string& path, const std::string& text) {
  const std::filesystem::path file = std::filesystem::path(BEEGEES_SOURCE_DIR) / path;
  if (rewrites_transcripts) {
    std::filesystem::create_directories(file.parent_path());
    write_file(file, text);
  }
  EXPECT_EQ(text, read_file(file)) << "If the change is meant, run with --rewrite-transcripts.";
}

}  // namespace beegees

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  for (const std::string_view word : std::span(argv, static_cast<std::size_t>(argc)))
    beegees::rewrites_transcripts |= word == "--rewrite-transcripts";
  return RUN_ALL_TESTS();
}
