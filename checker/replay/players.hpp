#pragma once

// Running a trace, a scenario or a Twins file that has been read.

#include <stdexcept>

#include "checker/replay/replay.hpp"
#include "traces/scenario.hpp"
#include "traces/twins/twins_file.hpp"

namespace beegees {

struct PlayOptions {
  std::optional<View> until{};
  /// The file was written for other rules. A `Mismatch` is then not thrown: it ends the run, and
  /// the account says so.
  bool rules_changed = false;
};

/// The file asks for something that the rules or the model do not allow.
struct Mismatch : std::runtime_error {
  explicit Mismatch(const std::string& cause, std::size_t at = 0,
                    std::optional<std::size_t> block = {})
      : std::runtime_error(cause), index(at), proposal(block) {}

  std::size_t index;                    ///< Of the trace's event, or of the scenario's view.
  std::optional<std::size_t> proposal;  ///< Of the proposal in that view.
};

Replay play_trace(const Model& model, const Trace& trace, const PlayOptions& options = {});
/// For a trace whose rules are no more: each replica does what the trace says, and the world and
/// the properties of `model` judge that.
Replay play_as_recorded(Model model, const Trace& trace, std::optional<View> until);

Replay play_scenario(const Model& model, const Scenario& scenario, const PlayOptions& options = {});

/// Plays `file.scenarios[index]`, up to its last round or `until`. The result is an ordinary run:
/// a twinned replica is Byzantine in it, and does whatever its two honest copies did.
Run play_twins(const Model& model, const twins::File& file, std::size_t index,
               std::optional<View> until = std::nullopt);

}  // namespace beegees
