#include "checker/report/campaign_report.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/report/ranges_report.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

std::vector<std::string> campaign_in_words(const FuzzResult& result, std::string_view noun) {
  std::vector work{count_in_words(result.runs, noun), count_in_words(result.events, "event")};
  if (result.states > 0) work.push_back(count_in_words(result.states, "abstract state"));
  std::vector lines{fmt::format("{} in {:.1f} s", list_in_words(work), result.seconds)};

  const auto add_share = [&](std::uint64_t runs, std::string_view deed) {
    const auto all = static_cast<double>(std::max<std::uint64_t>(result.runs, 1));
    lines.push_back(fmt::format("{} ({:.0f}%) {}", count_in_words(runs, "run"),
                                100 * static_cast<double>(runs) / all, deed));
  };
  for (const Milestone& one : result.milestones) {
    if (!one.words.empty() && (one.runs > 0 || !one.is_rare)) add_share(one.runs, one.words);
  }
  for (std::size_t i = 0; i < result.results.size(); ++i)
    add_share(result.tested[i], "tested " + result.results[i].property);
  if (!result.reached.empty())
    std::ranges::move(ranges_in_words("They reached", result.reached), std::back_inserter(lines));
  return lines;
}

/// The command that plays the same runs again. A time limit would end elsewhere on another machine,
/// so a count takes its place.
Invocation rerun_of(const Invocation& invocation, const FuzzOptions& options,
                    const FuzzResult& result) {
  if (!options.limits.max_time || result.runs == 0) return invocation;
  Invocation again = invocation.without({"--max-time", "--runs"});
  again.arguments.emplace_back("--runs");
  again.arguments.push_back(std::to_string(result.runs * options.shard.count));
  return again;
}

}  // namespace

std::string CampaignReport::progress(const FuzzResult& so_far) const {
  return fmt::format(
      "{}{}, {:.0f} runs/s", count_in_words(so_far.runs, noun),
      so_far.states > 0 ? ", " + count_in_words(so_far.states, "abstract state") : "",
      static_cast<double>(so_far.runs) / so_far.seconds);
}

SearchReport CampaignReport::of(const FuzzResult& result, const std::string& scope,
                                const Invocation& invocation) const {
  const std::string shard = fmt::format("{}/{}", options.shard.index, options.shard.count);
  const auto add_json = [this, &result, shard](nlohmann::ordered_json& json) {
    json.update({{"runs", result.runs},
                 {"events", result.events},
                 {"seed", options.seed},
                 {"shard", shard}});
    if (!result.reached.empty()) json["reached"] = ranges_as_json(result.reached);
    auto& runs_that = json["runs_that"];
    for (const Milestone& one : result.milestones) runs_that[std::string(one.key)] = one.runs;
    for (std::size_t i = 0; i < result.results.size(); ++i)
      runs_that["tested"][result.results[i].property] = result.tested[i];
  };
  return {result.results,
          fmt::format("{}, seed {}{}", scope, options.seed,
                      options.shard.count > 1 ? ", shard " + shard : ""),
          campaign_in_words(result, noun),
          result.states,
          result.seconds,
          result.cut_short,
          add_json,
          rerun_of(invocation, options, result)};
}

}  // namespace beegees::report
