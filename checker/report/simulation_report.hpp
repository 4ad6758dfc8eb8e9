#pragma once

#include "checker/timed/simulate.hpp"

namespace beegees::timed {

/// A simulation with what it was asked, for people and for scripts.
struct SimulationReport {
  const Model& model;
  const Bounds& bounds;
  const SimulationOptions& options;
  Simulation simulation;

  std::string text() const;
  std::string json() const;
};

/// "100 replicas, 33 crashed, random leaders"
std::string cluster_in_words(const Bounds& bounds);

}  // namespace beegees::timed
