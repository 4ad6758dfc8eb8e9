#pragma once

#include "checker/model/model.hpp"
#include "traces/json/document.hpp"
#include "traces/trace.hpp"

namespace beegees {

struct ReplayOptions {
  /// Replaces the file's protocol, and drops its mutations.
  std::optional<std::string> protocol{};
  /// If there are any, they replace the file's.
  std::vector<std::string> mutations{};
  /// By default, those that the protocol claims and those that the file says it violates.
  std::vector<std::string> properties{};
  /// One more property to judge, whatever the others are.
  std::optional<std::string> extra_property{};
  /// The last view to run.
  std::optional<View> until{};
  /// The code has changed since the file was written, so treat it like another protocol's: run it
  /// as far as it goes, and do not call a difference an error.
  bool rules_changed = false;
  /// Of a file with several scenarios, run only this one. They count from 1.
  std::optional<std::size_t> scenario{};
};

struct Replay {
  Model model;
  Trace trace;
  /// Its number, from 1, if the file has several.
  std::optional<std::size_t> scenario{};
};

/// Runs a trace, a scenario, or each scenario of a Twins file. Throws `InputError` if the document
/// is none of these, or does not fit the rules that it names.
void replay_each(const json::Document& document, const ReplayOptions& options,
                 const std::function<void(Replay)>& take);

/// Runs a document with one run in it. Of several, it gives the first that violates a property,
/// else the first.
Replay replay(const json::Document& document, const ReplayOptions& options = {});
Replay replay_file(const std::filesystem::path& file, const ReplayOptions& options = {});

/// The text of a scenario file that has been seen to replay to the same blocks, votes, commits and
/// violations. Throws `InputError`, with the reason, if no scenario can express the run.
std::string scenario_text(Model model, const Trace& trace);

}  // namespace beegees
