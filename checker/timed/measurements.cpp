#include "checker/timed/measurements.hpp"

namespace beegees::timed {

Traffic& Traffic::operator+=(const Traffic& other) {
  views += other.views;
  words += other.words;
  earlier_votes += other.earlier_votes;
  synchronizer += other.synchronizer;
  return *this;
}

Measurements& Measurements::operator+=(const Measurements& other) {
  latency_views += other.latency_views;
  latency_time += other.latency_time;
  uncommitted += other.uncommitted;
  handover_time += other.handover_time;
  recovery_time += other.recovery_time;
  fast += other.fast;
  slow += other.slow;
  failed += other.failed;
  blocks += other.blocks;
  requests += other.requests;
  simulated_seconds += other.simulated_seconds;
  return *this;
}

}  // namespace beegees::timed
