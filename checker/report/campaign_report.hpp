#pragma once

#include "checker/fuzz/campaign.hpp"
#include "checker/report/search_report.hpp"

namespace beegees::report {

/// What is said of a fuzzing campaign, plain or timed.
struct CampaignReport {
  const Model& model;
  const FuzzOptions& options;
  bool is_timed;

  std::string progress(const FuzzResult& so_far) const;
  /// `result` must outlive what this returns.
  SearchReport of(const FuzzResult& result, const std::string& scope) const;
  /// The command that plays the same runs again. A time limit would end elsewhere on another
  /// machine, so a count takes its place.
  Invocation rerun(const Invocation& invocation, const FuzzResult& result) const;
};

}  // namespace beegees::report
