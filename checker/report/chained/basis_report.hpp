#pragma once

// What the verdicts of a check rest on: its audit and its cross-check.

#include <map>

#include "checker/check/check.hpp"
#include "checker/report/search_report.hpp"

namespace beegees::report {

class BasisReport {
 public:
  /// Saves the witness of each withdrawn assumption, and a run that the search missed.
  BasisReport(const CheckResult& result, const Model& model, const Output& output);

  std::vector<std::string> lines() const;
  void add_to(nlohmann::ordered_json& json) const;

 private:
  const Audit& audit_;
  const std::vector<PropertyAudit>& property_audits_;
  const CrossCheck& cross_check_;
  std::vector<std::string> notes_;
  std::map<Assumption, std::string> witness_files_;
  std::string missed_file_;
};

}  // namespace beegees::report
