#include "checker/cli/input_files.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::cli {
namespace {

/// The visible ASCII characters at the start of a file, which are the same in any encoding.
std::string start_of(const std::filesystem::path& file) {
  std::string start(4096, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  std::erase_if(start, [](char letter) { return letter <= ' ' || letter > '~'; });
  return start;
}

// twins-generator names its files testcase-1-0-0 and so on. Only the start is looked at, so that a
// damaged file is reported and not passed over like a README.
bool is_bare_twins_file(const std::filesystem::path& file) {
  if (file.has_extension()) return false;
  const std::string start = start_of(file);
  // It writes a file even if its filter has left nothing for it.
  if (start.ends_with(R"("scenarios":[]})")) return false;
  const auto has = [&](std::string_view key) { return start.find(key) != std::string::npos; };
  const bool opens_like_json =
      start.starts_with('{') || start.starts_with("//") || start.starts_with("/*");
  return file.filename().string().starts_with("testcase-") ||
         (opens_like_json && (has(R"("num_of_nodes":)") || has(R"("num_nodes":)")));
}

bool is_named_as_log(const std::filesystem::path& file) {
  constexpr std::array extensions{".jsonl", ".ndjson", ".log"};
  return std::ranges::any_of(
      extensions, [&](const char* one) { return same_name(file.extension().string(), one); });
}

bool is_run(const std::filesystem::directory_entry& entry) {
  std::error_code ignored;
  if (entry.is_directory(ignored) || entry.is_other(ignored)) return false;
  return same_name(entry.path().extension().string(), ".json") || is_bare_twins_file(entry.path());
}

std::vector<std::string> runs_below(const std::string& folder) {
  std::vector<std::string> found;
  std::vector<std::string> logs;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end;
       !error && entry != end; entry.increment(error)) {
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (is_run(*entry)) {
      found.push_back(entry->path().string());
    } else if (is_named_as_log(entry->path())) {
      logs.push_back(entry->path().string());
    }
  }
  if (error) throw InputError(fmt::format("cannot read {}: {}", folder, error.message()));
  if (found.empty()) found = std::move(logs);
  if (found.empty()) {
    throw InputError(fmt::format(
        "the folder {} has no .json file, no log, and no Twins file with a scenario", folder));
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace

std::vector<std::string> files_in(const std::vector<std::string>& operands) {
  std::vector<std::string> files;
  for (const std::string& operand : operands) {
    if (std::error_code ignored; std::filesystem::is_directory(operand, ignored)) {
      std::ranges::move(runs_below(operand), std::back_inserter(files));
    } else {
      files.push_back(operand);
    }
  }
  return files;
}

std::unique_ptr<json::Document> open_run(const std::string& file) {
  const std::string bytes = read_file(file);
  const bool is_empty_log = is_named_as_log(file) && trimmed(bytes).empty();
  return std::make_unique<json::Document>(file, is_empty_log ? "{}\n{}" : bytes);
}

std::string out_of_memory_for(const std::string& file) {
  return file + ": out of memory: the system has too little for this file";
}

}  // namespace beegees::cli
