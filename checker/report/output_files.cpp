#include "checker/report/output_files.hpp"

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/json/document.hpp"
#include "traces/twins/twins_file.hpp"

namespace beegees::report {
namespace {

bool are_one_file(const std::filesystem::path& left, const std::filesystem::path& right) {
  const auto resolved = [](const std::filesystem::path& file) {
    std::error_code error;
    const auto target = weakly_canonical(absolute(file, error), error);
    return error ? file : target;
  };
  return !is_stream(left) && resolved(left) == resolved(right);
}

// A damaged trace is still worth keeping, so the name counts as well as the content.
bool may_hold_a_run(const std::filesystem::path& file) {
  std::error_code ignored;
  return holds_a_run(file) || (file.extension() == ".json" && exists(file, ignored));
}

}  // namespace

bool holds_a_run(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!is_regular_file(file, ignored) || is_stream(file)) return false;
  try {
    const json::Document document(absolute(file));
    const json::Value root = document.root();
    return twins::is_twins(root) || root.is_json_lines() ||
           root.at("format").text().starts_with("beegees-");
  } catch (const InputError&) {
    return false;
  }
}

void require_usable(std::span<const OutputFile> files) {
  for (std::size_t i = 0; i < files.size(); ++i) {
    const auto& [flag, name, is_report] = files[i];
    if (!name) continue;
    require_writable(*name);
    if (is_report && may_hold_a_run(*name)) {
      throw InputError(fmt::format("{} would replace {}; give it another name", flag, *name));
    }
    for (const OutputFile& earlier : files.first(i)) {
      if (!earlier.name || !are_one_file(*earlier.name, *name)) continue;
      throw InputError(fmt::format("{} and {} name the same file", earlier.flag, flag));
    }
  }
}

void write_then_print(const std::function<void()>& write, const std::function<void()>& print) {
  try {
    write();
  } catch (const InputError&) {
    print();
    throw;
  }
  print();
}

}  // namespace beegees::report
