#pragma once

#include <nlohmann/json.hpp>

#include "checker/report/suite.hpp"
#include "traces/account.hpp"

namespace beegees::report {

/// The report on any number of files, each with any number of runs.
class ReplayReport {
 public:
  explicit ReplayReport(bool as_json) : as_json_(as_json) {}

  /// Adds a run to the suite of its file. `scenario` is its number, if the file has several.
  void add(Suite& suite, std::optional<std::size_t> scenario, Account account);
  /// Prints nothing if there was no run.
  void print(std::span<const Suite> suites, const Expectation& expected) const;

 private:
  /// One run, as far as the report needs it.
  struct Entry {
    std::string label;
    std::string brief;
    nlohmann::ordered_json details;
  };

  nlohmann::ordered_json json(std::span<const Suite> suites) const;
  std::string text(std::span<const Suite> suites, const Expectation& expected) const;

  bool as_json_;
  std::vector<Entry> entries_;
  std::optional<Account> shown_;  // The first run that violates a property, else the first.
  std::size_t shown_index_ = 0;
  std::uint64_t states_ = 0;
};

}  // namespace beegees::report
