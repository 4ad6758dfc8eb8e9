#pragma once

#include "checker/timed/simulate.hpp"

namespace beegees::timed {

/// A simulation with what it was asked, for people and for scripts.
struct SimulationReport {
  std::string protocol;
  std::vector<std::string> mutations;
  /// None for a node. That also has its own timers, whatever `options` say.
  std::optional<PaperLatency> paper;
  const Bounds& bounds;
  const SimulationOptions& options;
  Simulation simulation;

  std::string text() const;
  std::string json() const;
};

std::string faults_in_words(const Bounds& bounds);
std::string leaders_in_words(const LeaderPolicy& leaders);
/// "100 replicas, 33 crashed, random leaders"
inline std::string cluster_in_words(const Bounds& bounds) {
  return faults_in_words(bounds) + ", " + leaders_in_words(bounds.leaders);
}

}  // namespace beegees::timed
