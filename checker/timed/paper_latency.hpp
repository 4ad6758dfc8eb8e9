#pragma once

#include "checker/bounds.hpp"
#include "checker/model.hpp"

namespace beegees::timed {

/// What the paper says of the latency in views, with random leaders and crashes.
struct PaperLatency {
  std::string formula;
  double mean = 0;
  /// The highest that its own simulation met. It has one only for 33 faulty replicas of 100.
  std::optional<unsigned> worst{};
};

/// The paper has one formula for protocols that claim AHL, and one for the others.
PaperLatency paper_latency(const Model& model, const Bounds& bounds);

}  // namespace beegees::timed
