#pragma once

#include <memory>

#include "traces/account.hpp"
#include "traces/json/document.hpp"

namespace beegees::nodes {

/// The commits that the replicas of a real cluster have logged, from any number of files. It has a
/// view for each height, and is judged by `safety` alone.
class ClusterLog final : public Account {
 public:
  /// Whether it is a log, and not a trace or a scenario.
  static bool is_log(const json::Value& root);

  /// Commits that name no replica are taken for those of one that is named after the file.
  void add(const std::string& file, const json::Value& root);
  /// Fills in the account. Throws `InputError` if there is no commit at all.
  void judge(std::string_view summary);

  std::size_t step_count() const override { return commits_; }
  std::vector<ToldStep> told_steps() const override;
  std::vector<Chapter> chapters() const override;

 private:
  struct Entry {
    std::string block;
    std::string replica;
    std::string place{};  ///< In its file.
  };

  std::size_t commits_ = 0;
  std::uint64_t comparisons_ = 0;
  std::map<std::string, std::uint64_t> heights_;  ///< By replica, the highest.
  std::map<std::uint64_t, Entry> first_commits_;
  /// The lowest height with two blocks, and the second.
  std::optional<std::pair<std::uint64_t, Entry>> fork_;
};

}  // namespace beegees::nodes
