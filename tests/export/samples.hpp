#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "checker/replay/replay.hpp"

namespace beegees::samples {

inline const std::filesystem::path corpus = BEEGEES_SOURCE_DIR "/traces/corpus";

inline Account account_in(std::string_view corpus_file) {
  return replay_file(corpus / corpus_file).account;
}

inline std::vector<std::filesystem::path> corpus_files() {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(corpus)) {
    if (entry.path().extension() == ".json") files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

/// Text that means something in HTML, JavaScript, JSON, DOT or the page's template.
inline const std::string markup =
    R"(</script><!--<img src=x>&amp; "]; \N \" ${x} {{run}} @page@ ü)";

/// A fork whose description, explanation and first block have `markup` in them.
inline Account account_with_markup() {
  Account account = account_in("fork-by-equivocation.json");
  account.trace.heading.description = markup;
  account.trace.blocks[1].name = markup;
  for (Account::Outcome& outcome : account.outcomes) outcome.explanation = markup;
  return account;
}

inline testing::AssertionResult contains(std::string_view text, std::string_view part) {
  if (text.find(part) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in: " << text;
}

}  // namespace beegees::samples
