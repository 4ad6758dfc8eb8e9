#pragma once

#include <cstdint>
#include <map>

namespace beegees::timed {

/// Whole-number samples, kept exactly. Without samples, every statistic is zero.
class Distribution {
 public:
  void add(std::uint64_t value, std::uint64_t count = 1);
  Distribution& operator+=(const Distribution& other);

  std::uint64_t samples() const { return samples_; }
  double mean() const;
  /// The least value that at least `percent` of the samples do not exceed.
  std::uint64_t percentile(unsigned percent) const;
  std::uint64_t max() const { return counts_.empty() ? 0 : counts_.rbegin()->first; }
  /// For each value, the share of the samples that do not exceed it.
  std::map<std::uint64_t, double> cumulative() const;

  bool operator==(const Distribution&) const = default;

 private:
  std::map<std::uint64_t, std::uint64_t> counts_;
  std::uint64_t samples_ = 0;
};

}  // namespace beegees::timed
