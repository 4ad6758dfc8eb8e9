#pragma once

#include "checker/campaign/campaign.hpp"
#include "checker/report/search_report.hpp"

namespace beegees::report {

/// What is said of a fuzzing campaign.
struct CampaignReport {
  const FuzzOptions& options;
  std::string_view noun;  ///< For one of its runs.

  std::string progress(const FuzzResult& so_far) const;
  /// `result` must outlive what this returns.
  SearchReport of(const FuzzResult& result, const std::string& scope,
                  const Invocation& invocation) const;
};

}  // namespace beegees::report
