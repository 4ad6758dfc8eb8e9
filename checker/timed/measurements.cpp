#include "checker/timed/measurements.hpp"

namespace beegees::timed {

void Distribution::add(std::uint64_t value, std::uint64_t count) {
  counts_[value] += count;
  samples_ += count;
}

Distribution& Distribution::operator+=(const Distribution& other) {
  for (const auto& [value, count] : other.counts_) add(value, count);
  return *this;
}

double Distribution::mean() const {
  double sum = 0;
  for (const auto& [value, count] : counts_) {
    sum += static_cast<double>(value) * static_cast<double>(count);
  }
  return samples_ == 0 ? 0 : sum / static_cast<double>(samples_);
}

std::uint64_t Distribution::percentile(unsigned percent) const {
  std::uint64_t so_far = 0;
  for (const auto& [value, count] : counts_) {
    so_far += count;
    if (100 * so_far >= percent * samples_) return value;
  }
  return 0;
}

std::map<std::uint64_t, double> Distribution::cumulative() const {
  std::map<std::uint64_t, double> shares;
  std::uint64_t so_far = 0;
  for (const auto& [value, count] : counts_) {
    so_far += count;
    shares.emplace(value, static_cast<double>(so_far) / static_cast<double>(samples_));
  }
  return shares;
}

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
