#pragma once

#include <nlohmann/json.hpp>

#include "checker/report/suite.hpp"
#include "traces/account.hpp"

namespace beegees::report {

/// A run of any kind of replica, as the report needs it.
struct ReplayedRun {
  const Account& account;
  /// Its number, from 1, if the file has several.
  std::optional<std::size_t> scenario;
  /// Fills in what only a told run needs of the account: enough for a story, or for every step.
  std::function<void(bool in_full)> explain;
  /// Adds the fields that only this kind of run has.
  std::function<void(nlohmann::ordered_json&)> add_json;
};

/// The report on any number of files, each with any number of runs.
class ReplayReport {
 public:
  enum class Form { text, verbose_text, json };

  explicit ReplayReport(Form form) : form_(form) {}

  /// Adds a run to the suite of its file.
  void add(Suite& suite, const ReplayedRun& run);
  /// Prints nothing if there was no run.
  void print(std::span<const Suite> suites, const Expectation& expected) const;

 private:
  /// One run, as far as the report needs it.
  struct Entry {
    std::string label;
    std::string brief;
    nlohmann::ordered_json details;
    bool violates;
    std::string story;  ///< Only of one that is shown, or in a verbose report.
  };

  nlohmann::ordered_json json(std::span<const Suite> suites) const;
  std::string text(std::span<const Suite> suites, const Expectation& expected) const;

  Form form_;
  std::vector<Entry> entries_;
  std::size_t shown_ = 0;  // The first run that violates a property, else the first.
  nlohmann::ordered_json broken_clauses_;  // in that run
  std::uint64_t states_ = 0;
};

}  // namespace beegees::report
