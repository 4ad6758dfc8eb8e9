#pragma once

// What verdicts rest on: the audit, the random runs, and what a node has to add to the rules.

#include <nlohmann/json.hpp>

#include "checker/check/check.hpp"
#include "checker/report/search_report.hpp"

namespace beegees::report {

struct Basis {
  std::vector<std::string> lines;  ///< Of the text report.
  nlohmann::ordered_json json;     ///< The fields of the JSON report.
};

/// Saves the witness of each withdrawn assumption, and a run that the search missed.
Basis basis_of(const CheckResult& result, const Model& model, const Output& output);

/// "9,000 runs (up to 24 views and 4 replicas), and 1,000 timed runs (up to 12 views and ...".
std::string long_runs_in_words(const LongRuns& played);
nlohmann::ordered_json long_runs_as_json(const LongRuns& played);

inline constexpr std::string_view synchronizer_note =
    "Liveness needs a view synchronizer like ours in front of each replica, which keeps a later "
    "view's proposal from overtaking an honest leader's";

/// Adds that line if a property of liveness has passed, and the rules leave their views to one.
void note_need_for_synchronizer(SearchReport& report, const Model& model, std::size_t replicas);

}  // namespace beegees::report
