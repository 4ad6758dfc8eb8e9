#pragma once

// Running a trace or a scenario that has been read.

#include <stdexcept>

#include "checker/replay/replay.hpp"
#include "traces/scenario.hpp"

namespace beegees {

struct PlayOptions {
  std::optional<View> until{};
  /// The file was written for other rules. A `Misfit` is then not thrown: it ends the run, and the
  /// account says so.
  bool rules_changed = false;
};

/// The file asks for something that the rules or the model do not allow.
struct Misfit : std::runtime_error {
  using std::runtime_error::runtime_error;

  /// Of the trace's event, or of the scenario's view.
  std::size_t index = 0;
  /// Of the proposal in that view.
  std::optional<std::size_t> proposal{};
};

Replay play_trace(const Model& model, const Trace& trace, const PlayOptions& options = {});
Replay play_scenario(const Model& model, const Scenario& scenario, const PlayOptions& options = {});

}  // namespace beegees
