// What the reports need of a run of nodes.
#pragma once

#include "checker/report/replay_report.hpp"
#include "checker/report/saved_runs.hpp"
#include "traces/nodes/cluster_log.hpp"
#include "traces/nodes/trace.hpp"

namespace beegees::report {

Subject subject_of(const nodes::Hello& hello);
/// Each argument must outlive the result.
ReplayedRun reported_run(const nodes::Trace& trace);
ReplayedRun reported_run(const nodes::ClusterLog& log);

}  // namespace beegees::report
