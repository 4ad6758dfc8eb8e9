#pragma once

// One way to report a search or a campaign: text or JSON, JUnit, counterexample files and the exit
// code.

#include "checker/report/saved_runs.hpp"

namespace beegees::report {

/// What a search hands in.
struct SearchReport {
  std::vector<PropertyResult> results{};
  /// What the verdicts cover: the bounds, and whatever else matters.
  std::string scope{};
  /// Lines for people on the work that was done, such as "1,234 states in 0.5 s".
  std::vector<std::string> summary{};
  std::uint64_t states = 0;
  double seconds = 0;
  /// Why the job was not finished, or empty. Without a violation it makes the exit code 3.
  std::string cut_short{};
  /// Adds the command's own fields to the JSON report.
  std::function<void(nlohmann::ordered_json&)> add_json{};
  /// The command that gives these results again, if that is not the one that was typed.
  std::optional<Invocation> rerun{};
};

/// Replays, tells and saves each counterexample, and prints the verdicts.
ExitCode publish(const SearchReport& search, const Subject& subject, const Invocation& invocation,
                 const Expectation& expected, const Output& output);

}  // namespace beegees::report
