#pragma once

// Telling and saving the runs that a command has found.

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

/// The rules that were tested, for any kind of replica.
struct Subject {
  std::string protocol;
  std::vector<std::string> mutations;
  /// Fills in the explanation and the story of a result that has a counterexample, and returns the
  /// text of its trace.
  std::function<std::string(PropertyResult&)> tell;
};

/// What the trace of a counterexample says of itself.
std::string description_of(const PropertyResult& result);

/// Returns the file that holds `trace`, if any. A failure costs the file, and not the verdicts. The
/// first run that a command saves gets the name of --trace-out, and by default one is named after
/// its `kind`, the protocol and `name`.
std::string save_trace(const std::string& trace, const std::string& kind,
                       const std::string& protocol, const std::string& name, const Output& output,
                       bool is_first);

/// Fills in the explanation, story and file of the counterexample in `result`. Returns its
/// paragraph of the text report, whose title ends in `aside`.
std::string tell_and_save(PropertyResult& result, const Subject& subject,
                          const Invocation& invocation, const Output& output, bool is_first,
                          const std::string& aside = "");

/// A paragraph that ends with the command that replays the run.
std::string story_as_text(const std::string& title, const std::string& story,
                          const std::string& trace_file, const Invocation& invocation);

}  // namespace beegees::report
