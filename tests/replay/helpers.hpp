#pragma once

#include "checker/replay/replay.hpp"
#include "tests/traces/helpers.hpp"
#include "traces/io/files.hpp"

namespace beegees {

inline std::filesystem::path source_file(std::string_view path) {
  return std::filesystem::path(BEEGEES_SOURCE_DIR) / path;
}

inline std::string corpus_text(const std::string& name) {
  return read_file(source_file("traces/corpus/" + name + ".json"));
}

inline std::vector<std::filesystem::path> json_files_in(std::string_view folder) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_file(folder))) {
    if (entry.path().extension() == ".json") files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

inline Replay replay_text(const std::string& text, const ReplayOptions& options = {}) {
  return replay(json::Document("f.json", text), options);
}

inline std::string replay_error(const std::string& text, const ReplayOptions& options = {}) {
  return error_of([&] { replay_text(text, options); });
}

/// A scenario with these top-level keys, each followed by a comma, and these views.
inline std::string scenario_of(const std::string& keys, const std::string& views) {
  return R"({"format": "beegees-scenario", "version": 1, )" + keys + R"( "views": [)" + views +
         "]}";
}

/// The first occurrence of `part` must be there.
inline std::string replaced(std::string text, std::string_view part, std::string_view by) {
  return text.replace(text.find(part), part.size(), by);
}

/// "safety in view 5, ahl in view 6".
inline std::string violations_of(const Trace& trace) {
  std::string text;
  for (const Account::Outcome& outcome : trace.outcomes) {
    if (outcome.verdict != Verdict::violated) continue;
    if (!text.empty()) text += ", ";
    text += outcome.property + " in view " + std::to_string(outcome.views);
  }
  return text;
}

inline std::vector<std::string> log_of(const Trace& trace, ReplicaId replica) {
  return trace.names_of(trace.log_of(replica));
}

inline std::size_t id_named(const Trace& trace, std::string_view name) {
  const auto& blocks = trace.blocks;
  const auto found = std::ranges::find(blocks, name, &Trace::NamedBlock::name);
  if (found == blocks.end()) throw std::out_of_range("no block " + std::string(name));
  return static_cast<std::size_t>(found - blocks.begin());
}

}  // namespace beegees
