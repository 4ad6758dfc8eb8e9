// What the reports need of the run of a chained protocol.
#pragma once

#include "checker/replay/described_states.hpp"
#include "checker/replay/replay.hpp"
#include "checker/report/replay_report.hpp"
#include "checker/report/saved_runs.hpp"

namespace beegees::report {

/// Adds to `trace` what a story needs to name a cause: the clauses that the run breaks, and the
/// states of the replicas.
void explain(const Model& model, Trace& trace, StatesWanted states = StatesWanted::around_restarts);

/// `model` must outlive the result.
Subject subject_of(const Model& model);
/// Likewise `replay`.
ReplayedRun reported_run(Replay& replay);

/// Saves a run that shows something other than a violation. Returns its file, if it has one.
std::string save_witness(const Model& model, const Run& run, const std::string& name,
                         const std::string& description, const Output& output,
                         bool is_first = false);

}  // namespace beegees::report
