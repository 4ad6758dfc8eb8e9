#pragma once

#include <filesystem>
#include <span>

#include "checker/compare/compare.hpp"

namespace beegees::comparison {

/// The trace behind a "no".
struct SavedTrace {
  std::string protocol;
  std::string claim;  ///< A property, or "responsiveness".
  std::filesystem::path file;
};

/// Saves a trace for each "no" in `folder`, which must exist. It overwrites nothing.
std::vector<SavedTrace> save_traces(std::span<const Row> rows, const std::filesystem::path& folder);

/// A Markdown table with a column per protocol, and what its cells rest on.
std::string table_as_text(std::span<const Row> rows, std::span<const SavedTrace> traces,
                          const Options& options);

std::string table_as_json(std::span<const Row> rows, std::span<const SavedTrace> traces,
                          const Options& options);

}  // namespace beegees::comparison
