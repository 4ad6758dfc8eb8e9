#include "traces/nodes/cluster_log.hpp"

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/text.hpp"
#include "traces/nodes/words.hpp"
#include "traces/wording.hpp"

namespace beegees::nodes {
namespace {

/// 7, 7.0 and "7" are one name.
std::string name_in(const json::Value& value) {
  if (value.is_text()) return std::string(trimmed(value.text()));
  if (value.is_array() || value.is_object()) return value.text();
  const std::string number = value.as_json();
  return number.ends_with(".0") ? number.substr(0, number.size() - 2) : number;
}

}  // namespace

bool ClusterLog::is_log(const json::Value& root) {
  if (root.is_array())
    return root.is_json_lines() || (!root.items().empty() && is_log(root.items().front()));
  return root.is_object() && !root.find("format") && (root.find("commit") || root.find("replica"));
}

void ClusterLog::add(const std::string& file, const json::Value& root) {
  std::optional<json::Value> forking;
  for (const json::Value& record : root.is_array() ? root.items() : std::vector{root}) {
    const auto commit = record.find("commit");
    if (!commit) continue;
    const auto replica = record.find("replica");
    const std::uint64_t height = record.at("height").number();
    const Entry entry{name_in(*commit),
                      replica ? "replica " + name_in(*replica) : "the replica of " + file};
    ++commits_;
    heights_[entry.replica] = std::max(heights_[entry.replica], height);
    const auto [first, is_first] = first_commits_.try_emplace(height, entry);
    if (!is_first) ++comparisons_;
    if (first->second.block == entry.block || (fork_ && fork_->first <= height)) continue;
    fork_.emplace(height, entry);
    forking = record;
  }
  // A place takes long to work out.
  if (forking) fork_->second.place = forking->line();
}

void ClusterLog::judge(std::string_view summary) {
  if (commits_ == 0) {
    throw InputError(
        R"(the log has no commit, which is a line such as {"replica": 0, "commit": "ab12", "height": 3})");
  }
  const auto as_view = [](std::uint64_t height) {
    return static_cast<View>(std::min<std::uint64_t>(height, UINT32_MAX));
  };
  heading.protocol = "log";
  has_leaders = false;
  excess_of_faults = "";
  views = as_view(first_commits_.rbegin()->first);
  setting = {fmt::format("The log has {} of {}, up to height {}. Each replica is taken for honest.",
                         count_in_words(commits_, "commit"),
                         count_in_words(heights_.size(), "replica"),
                         first_commits_.rbegin()->first)};
  const Score score{comparisons_, fork_.has_value(), false, fork_ ? as_view(fork_->first) : 0};
  Outcome outcome{result_of(PropertyInfo{"safety"}, score, Extent::one_run, views)};
  outcome.summary = summary;
  if (fork_) {
    const auto& [height, second] = *fork_;
    const Entry& first = first_commits_.at(height);
    outcome.explanation =
        fork_in_words(height, second.replica, second.block, first.replica, first.block);
  }
  outcomes = {outcome};
}

std::vector<ToldStep> ClusterLog::told_steps() const {
  std::vector<ToldStep> told;
  for (const Chapter& chapter : chapters()) {
    for (const Note& line : chapter.lines)
      told.push_back({0, outcomes.front().views, line.text, {}});
  }
  return told;
}

std::vector<Chapter> ClusterLog::chapters() const {
  if (!fork_) return {};
  const auto& [height, second] = *fork_;
  const auto tell = [&height = height](const Entry& entry) {
    const std::string place = entry.place.empty() ? "" : " (" + entry.place + ")";
    return Note{Note::Kind::reason,
                as_sentence(fmt::format("{} commits {} at height {}{}", entry.replica, entry.block,
                                        height, place))};
  };
  return {{fmt::format("View {}", outcomes.front().views),
           {tell(first_commits_.at(height)), tell(second)}}};
}

}  // namespace beegees::nodes
