#pragma once

// Telling and saving the runs that a command has found.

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

/// Replays the counterexample in `result`, and fills in its explanation, story and file. The first
/// run that a command saves gets the name of --trace-out.
void tell_and_save(PropertyResult& result, const Model& model, const Output& output, bool is_first);

/// Saves a run that shows something other than a violation. Returns its file, if it has one.
std::string save_witness(const Model& model, const Run& run, const std::string& name,
                         const std::string& description, const Output& output,
                         bool is_first = false);

/// A paragraph that ends with the command that replays the run.
std::string story_as_text(const std::string& title, const std::string& story,
                          const std::string& trace_file, const Invocation& invocation);

}  // namespace beegees::report
