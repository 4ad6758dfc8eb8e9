// The map in docs/internals/architecture.md, held against the source.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <regex>

#include <fmt/format.h>
#include "checker/engines/views/reductions/reductions.hpp"
#include "traces/io/files.hpp"

namespace beegees {
namespace {

namespace fs = std::filesystem;

/// A file may include from its own layer and from those before it.
constexpr auto layers = std::to_array<std::string_view>({"core/",
                                                         "properties/",
                                                         "traces/",
                                                         "checker/support/",
                                                         "checker/model/",
                                                         "checker/adversary/",
                                                         "checker/replay/",
                                                         "checker/search/",
                                                         "checker/campaign/",
                                                         "checker/nodes/",
                                                         "checker/fuzz/",
                                                         "checker/timed/",
                                                         "checker/audit/",
                                                         "checker/engines/messages/",
                                                         "checker/engines/views/",
                                                         "checker/check/",
                                                         "checker/prove/",
                                                         "checker/compare/",
                                                         "checker/report/",
                                                         "checker/cli/"});

auto layer_of(std::string_view file) {
  return std::ranges::find_if(layers, [&](auto layer) { return file.starts_with(layer); });
}

bool may_include(std::string_view file, std::string_view header) {
  if (layer_of(header) > layer_of(file)) return false;
  // Its independence is what lets one engine test the other.
  if (file.starts_with("checker/engines/views/") &&
      header.starts_with("checker/engines/messages/")) {
    return false;
  }
  const bool knows_no_format =
      file.starts_with("checker/") && layer_of(file) < layer_of("checker/replay/");
  const bool words_an_error = header == "traces/input_error.hpp" || header == "traces/io/names.hpp";
  return !knows_no_format || !header.starts_with("traces/") || words_an_error;
}

/// By path from the top of the repository.
std::map<std::string, std::string> sources() {
  std::map<std::string, std::string> texts;
  for (const char* folder : {"core", "properties", "traces", "checker"}) {
    for (const auto& entry :
         fs::recursive_directory_iterator(fs::path(BEEGEES_SOURCE_DIR) / folder)) {
      if (entry.path().extension() != ".hpp" && entry.path().extension() != ".cpp") continue;
      texts[entry.path().lexically_relative(BEEGEES_SOURCE_DIR)] = read_file(entry.path());
    }
  }
  return texts;
}

std::vector<std::string> includes_in(const std::string& text) {
  static const std::regex include(
      R"re(#\s*include\s*"([^"]+)"|#\s*include\s*<((core|properties|traces|checker)/[^>]+)>)re");
  std::vector<std::string> headers;
  for (std::sregex_iterator match(text.begin(), text.end(), include), end; match != end; ++match)
    headers.push_back(fs::path((*match)[1].str() + (*match)[2].str()).lexically_normal());
  return headers;
}

TEST(Layers, EveryIncludePointsDown) {
  std::size_t includes = 0;
  for (const auto& [file, text] : sources()) {
    EXPECT_NE(layer_of(file), layers.end()) << file << " is in no layer";
    for (const std::string& header : includes_in(text)) {
      // Users copy that folder, so its files include each other by their bare names.
      if (file.starts_with("core/beegees/")) {
        EXPECT_EQ(header.find('/'), std::string::npos) << file << " includes " << header;
        continue;
      }
      EXPECT_TRUE(may_include(file, header)) << file << " includes " << header;
      ++includes;
    }
  }
  EXPECT_GT(includes, 100U);
}

/// Whether a file serves every kind of replica.
bool is_shared(std::string_view file) {
  constexpr auto shared = std::to_array<std::string_view>(
      {"properties/result.", "traces/account.", "traces/wording.", "traces/io/", "traces/json/",
       "traces/formats/common.", "traces/story/", "traces/html/", "checker/support/",
       "checker/campaign/", "checker/report/", "core/nodes/", "traces/nodes/", "checker/nodes/"});
  return file.find("/chained/") == std::string_view::npos &&
         std::ranges::any_of(shared, [&](auto start) { return file.starts_with(start); });
}

TEST(Layers, WhatIsSharedKnowsNeitherBlocksNorTheThreeMessages) {
  std::map<std::string, std::vector<std::string>> includes;
  for (const auto& [file, text] : sources()) includes[file] = includes_in(text);
  // Messages hold blocks, so no file can have them without this header.
  const std::function<std::string(const std::string&)> way_to_blocks =
      [&](const auto& file) -> std::string {
    if (file == "core/block.hpp") return file;
    if (!includes.contains(file)) return "";
    for (const std::string& header : includes.at(file)) {
      if (const std::string way = way_to_blocks(header); !way.empty())
        return fmt::format("{} > {}", file, way);
    }
    return "";
  };

  std::size_t shared = 0;
  for (const auto& [file, headers] : includes) {
    if (!is_shared(file)) continue;
    EXPECT_EQ(way_to_blocks(file), "");
    ++shared;
  }
  EXPECT_GT(shared, 50U);
  EXPECT_NE(way_to_blocks("checker/report/chained/telling.cpp"), "");
}

TEST(Layers, TheRuleRefusesWhatPointsUpOrAcross) {
  EXPECT_TRUE(may_include("checker/fuzz/fuzz.cpp", "checker/model/world.hpp"));
  EXPECT_FALSE(may_include("checker/model/world.cpp", "checker/fuzz/fuzz.hpp"));
  EXPECT_FALSE(may_include("checker/model/world.cpp", "traces/trace.hpp"));
  EXPECT_FALSE(may_include("core/block.cpp", "properties/setup.hpp"));
  EXPECT_FALSE(may_include("core/block.cpp", "../checker/model/world.hpp"));
  EXPECT_FALSE(may_include("checker/engines/views/scope.cpp", "checker/engines/messages/x.hpp"));
}

TEST(Layers, NoFileLiesAtTheTopOfTheChecker) {
  for (const auto& entry : fs::directory_iterator(BEEGEES_SOURCE_DIR "/checker")) {
    EXPECT_TRUE(entry.is_directory()) << entry.path();
  }
}

TEST(Layers, EachReductionsSwitchIsReadInOnePlace) {
  const auto texts = sources();
  for (const ReductionInfo& reduction : all_reductions) {
    std::string name(reduction.name);
    std::ranges::replace(name, '-', '_');
    std::size_t readers = 0;
    for (const auto& [file, text] : texts) {
      if (text.find("reductions." + name) == std::string::npos) continue;
      EXPECT_TRUE(file.starts_with("checker/engines/views/reductions/" + name)) << file;
      ++readers;
    }
    EXPECT_EQ(readers, 1U) << name;
  }
}

}  // namespace
}  // namespace beegees
