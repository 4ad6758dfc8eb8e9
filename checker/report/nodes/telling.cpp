#include "checker/report/nodes/telling.hpp"

#include <fmt/format.h>

#include "checker/nodes/replay.hpp"
#include "checker/support/invariant.hpp"
#include "traces/story/narration.hpp"

namespace beegees::report {
namespace {

std::string tell_of_node(const nodes::Hello& hello, PropertyResult& result) {
  const std::array property{nodes::property_named(result.property)};
  nodes::Trace trace = nodes::judged(
      {{.protocol = hello.name}, hello, result.counterexample.as<nodes::Run>()}, property);
  const auto outcome =
      std::ranges::find(trace.outcomes, result.property, &PropertyResult::property);
  ensure(outcome->verdict == Verdict::violated, "a counterexample replays");
  result.views = outcome->views;
  result.explanation = outcome->explanation;
  result.story = narrate(trace);
  trace.heading.description = description_of(result);
  return trace.file_text();
}

void add_commits(const nodes::Run& run, nlohmann::ordered_json& report) {
  std::map<ReplicaId, std::map<std::uint64_t, std::string>> logs;
  for (const nodes::Step& step : run.steps) {
    nodes::for_each_effect<nodes::Commit>(step.done(), [&](const nodes::Commit& commit) {
      logs[step.instance][commit.height] = commit.block;
    });
  }
  for (const ReplicaId replica : run.cluster.setup.honest()) {
    auto& blocks = report["committed"][std::to_string(replica)] = nlohmann::ordered_json::array();
    for (const auto& [height, block] : logs[replica]) blocks.push_back(block);
  }
  report["events"] = run.steps.size();
}

}  // namespace

Subject subject_of(const nodes::Hello& hello) {
  return {hello.name, {}, std::bind_front(tell_of_node, hello)};
}

ReplayedRun reported_run(const nodes::Trace& trace) {
  return {trace, std::nullopt, {}, std::bind_front(add_commits, std::cref(trace.run))};
}

ReplayedRun reported_run(const nodes::ClusterLog& log) { return {log, std::nullopt, {}, {}}; }

}  // namespace beegees::report
