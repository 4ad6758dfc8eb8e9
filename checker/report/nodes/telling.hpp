// What the reports need of a run of nodes.
#pragma once

#include "checker/nodes/fuzz.hpp"
#include "checker/report/replay_report.hpp"
#include "checker/report/search_report.hpp"
#include "traces/nodes/cluster_log.hpp"
#include "traces/nodes/trace.hpp"

namespace beegees::report {

Subject subject_of(const nodes::Hello& hello, const std::vector<std::string>& mutations = {});
/// Adds to a campaign's report how many runs had each kind of message.
void add_labels(SearchReport& report, const nodes::CampaignResult& result);
/// Each argument must outlive the result.
ReplayedRun reported_run(const nodes::Trace& trace);
ReplayedRun reported_run(const nodes::ClusterLog& log);

}  // namespace beegees::report
