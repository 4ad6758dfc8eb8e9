#pragma once

// Results as every command shows them.

#include <span>

#include <nlohmann/json_fwd.hpp>

#include "properties/result.hpp"

namespace beegees::report {

enum class ExitCode { success = 0, violation = 1, bad_input = 2, inconclusive = 3, fault = 4 };

/// How the program was started.
struct Invocation {
  std::string program;
  std::vector<std::string> arguments;  ///< The command's name comes first.

  /// As a line for a POSIX shell.
  std::string line() const;
  /// `options` go with their values.
  Invocation without(std::initializer_list<std::string_view> options,
                     std::initializer_list<std::string_view> toggles = {}) const;
  /// What was asked: the line without the program's folder, the seed, the budgets, and the flags
  /// that only say where results go. Those may differ between two runs of one CI job.
  std::string question() const;
};

/// The results of one search, or of one file.
struct Suite {
  std::string name;
  std::vector<PropertyResult> results{};
  double seconds = 0;
  std::string cut_short{};  ///< Why the job was not finished.
  std::string error{};      ///< Why the file could not be run.
  std::string reproduce{};  ///< The command that gives these results again.
  std::string question{};   ///< Tells it from the suites of other commands.
  ExitCode error_code = ExitCode::bad_input;

  /// Records why the file could not be run to its end. Whatever held so far becomes incomplete.
  void fail(std::string why, ExitCode code);
};

/// What the user asked of the properties.
struct Expectation {
  std::vector<std::string> named{};       ///< With --property, so they may not be vacuous.
  std::optional<std::string> violated{};  ///< With --expect-violation.
  bool is_strict = false;                 ///< A violation beyond the bounds counts too.

  bool is_of(const PropertyResult& result) const;
  /// The result itself, or what lies beyond its bounds if that counts.
  const PropertyResult& decisive(const PropertyResult& result) const {
    return is_strict && result.beyond_bounds ? *result.beyond_bounds : result;
  }
};

/// What the result does to the exit code.
ExitCode exit_code_of(const PropertyResult& result, const Expectation& expected);
/// Bad input outweighs a violation, and a violation an inconclusive result.
ExitCode exit_code_of(std::span<const Suite> suites, const Expectation& expected);

/// "violated in view 5", "holds for 4 views, tested 1,234 times".
std::string result_in_words(const PropertyResult& result);
/// A line for each result, which also says whether it was expected.
std::string results_as_text(std::span<const PropertyResult> results, const Expectation& expected);
nlohmann::ordered_json results_as_json(std::span<const PropertyResult> results);
void print_json(const nlohmann::ordered_json& report);

/// A test suite for each suite, with a test case for each property.
std::string junit_report(std::span<const Suite> suites, const Expectation& expected);

/// A file name that no command can take for a flag.
std::string as_operand(const std::string& file);

}  // namespace beegees::report
