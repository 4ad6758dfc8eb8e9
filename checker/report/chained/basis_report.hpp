#pragma once

// What the verdicts of a check rest on: its audit and its cross-check.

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

}  // namespace beegees::report
