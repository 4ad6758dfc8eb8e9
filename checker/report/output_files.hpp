#pragma once

// Guards that keep a command's output files from costing the user anything.

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>

namespace beegees::report {

struct OutputFile {
  std::string_view flag;
  std::optional<std::string> name;
  /// A report may not replace a run, as in `replay --junit *.json` with its own name forgotten.
  bool is_report = true;
};

/// Whether `file` is a trace, a scenario or a Twins file: something that may be the only copy.
bool holds_a_run(const std::filesystem::path& file);

/// Call it before the work starts. Throws `InputError` if a file cannot be written, if two are the
/// same, or if a report would replace a run.
void require_usable(std::span<const OutputFile> files);

/// Files come first, since a closed pipe ends the program. One that fails does not cost the
/// printing: its error is thrown afterwards.
void write_then_print(const std::function<void()>& write, const std::function<void()>& print);

}  // namespace beegees::report
