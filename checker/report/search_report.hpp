#pragma once

// One way to report a search or a campaign: text or JSON, JUnit, counterexample files and the exit
// code.

#include "checker/model/model.hpp"
#include "checker/report/output_files.hpp"
#include "checker/report/suite.hpp"

namespace beegees::report {

/// What to write, and where.
struct Output {
  bool json = false;
  std::optional<std::string> junit{};
  std::optional<std::string> trace_out{};
  bool force = false;

  std::vector<OutputFile> files() const {
    return {{"--junit", junit}, {.flag = "--trace-out", .name = trace_out, .is_report = false}};
  }
};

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
};

/// Saves a run that shows something other than a violation. Returns its file, if it has one.
std::string save_witness(const Model& model, const Run& run, const std::string& name,
                         const std::string& description, const Output& output);

/// Replays, tells and saves each counterexample, and prints the verdicts.
ExitCode publish(const SearchReport& search, const Model& model, const Invocation& invocation,
                 const Expectation& expected, const Output& output);

}  // namespace beegees::report
