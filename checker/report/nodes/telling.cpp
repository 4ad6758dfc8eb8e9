#include "checker/report/nodes/telling.hpp"

#include <fmt/format.h>

#include "checker/campaign/shrinker.hpp"
#include "checker/nodes/replay.hpp"
#include "traces/io/text.hpp"
#include "traces/story/narration.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

std::string tell_of_node(const nodes::Hello& hello, const std::vector<std::string>& mutations,
                         PropertyResult& result) {
  const std::array property{nodes::property_named(result.property)};
  nodes::Trace trace = nodes::judged({{.protocol = hello.name, .mutations = mutations},
                                      hello,
                                      result.counterexample.as<nodes::Run>()},
                                     property);
  const auto outcome =
      std::ranges::find(trace.outcomes, result.property, &PropertyResult::property);
  if (outcome->verdict != Verdict::violated) refuse_unrepeatable(result.property);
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

Subject subject_of(const nodes::Hello& hello, const std::vector<std::string>& mutations) {
  return {hello.name, mutations, std::bind_front(tell_of_node, hello, mutations)};
}

void add_labels(SearchReport& report, const nodes::CampaignResult& result) {
  constexpr std::size_t width = 100;
  if (!result.runs_with_label.empty())
    report.summary.emplace_back("Runs in which an honest replica sent each kind of message:");
  for (bool is_first = true; const auto& [label, runs] : result.runs_with_label) {
    const std::string count = fmt::format("  {}: {}", printable(label), number_in_words(runs));
    if (std::exchange(is_first, false) || report.summary.back().size() + count.size() > width)
      report.summary.emplace_back();
    report.summary.back() += count;
  }
  report.add_json = [&result, others = std::move(report.add_json)](nlohmann::ordered_json& json) {
    others(json);
    json["runs_that"]["sent"] = result.runs_with_label;
  };
}

ReplayedRun reported_run(const nodes::Trace& trace) {
  return {trace, std::nullopt, {}, std::bind_front(add_commits, std::cref(trace.run))};
}

ReplayedRun reported_run(const nodes::ClusterLog& log) { return {log, std::nullopt, {}, {}}; }

}  // namespace beegees::report
