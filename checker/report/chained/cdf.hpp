#pragma once

// The cumulative distribution of commit latency, as a table and as a picture.

#include <span>
#include <string>

#include "checker/timed/measurements.hpp"

namespace beegees::timed {

struct Curve {
  std::string name;
  const Measurements* measured;
};

/// The columns are protocol, unit (views or ms), latency, and the share of requests within it.
std::string cdf_as_csv(std::span<const Curve> curves);

/// One panel in views and one in seconds. Curves differ in dashes as well as in colour.
std::string cdf_as_svg(std::span<const Curve> curves, std::string_view title);

}  // namespace beegees::timed
