#pragma once

#include <cstdint>
#include <map>

#include "checker/timed/timing.hpp"
#include "checker/timed/words.hpp"

namespace beegees::timed {

/// Whole-number samples, kept exactly. Without samples, every statistic is zero.
class Distribution {
 public:
  void add(std::uint64_t value, std::uint64_t count = 1) {
    counts_[value] += count;
    samples_ += count;
  }

  Distribution& operator+=(const Distribution& other) {
    for (const auto& [value, count] : other.counts_) add(value, count);
    return *this;
  }

  std::uint64_t samples() const { return samples_; }

  double mean() const {
    double sum = 0;
    for (const auto& [value, count] : counts_) {
      sum += static_cast<double>(value) * static_cast<double>(count);
    }
    return samples_ == 0 ? 0 : sum / static_cast<double>(samples_);
  }

  /// The least value that at least `percent` of the samples do not exceed.
  std::uint64_t percentile(unsigned percent) const {
    std::uint64_t so_far = 0;
    for (const auto& [value, count] : counts_) {
      so_far += count;
      if (100 * so_far >= percent * samples_) return value;
    }
    return 0;
  }

  std::uint64_t max() const { return counts_.empty() ? 0 : counts_.rbegin()->first; }

  /// For each value, the share of the samples that do not exceed it.
  std::map<std::uint64_t, double> cumulative() const {
    std::map<std::uint64_t, double> shares;
    std::uint64_t so_far = 0;
    for (const auto& [value, count] : counts_) {
      so_far += count;
      shares.emplace(value, static_cast<double>(so_far) / static_cast<double>(samples_));
    }
    return shares;
  }

  bool operator==(const Distribution&) const = default;

 private:
  std::map<std::uint64_t, std::uint64_t> counts_;
  std::uint64_t samples_ = 0;
};

/// What honest replicas sent to others for a number of views.
struct Traffic {
  std::uint64_t views = 0;
  Words words{};  ///< Proposals, and the votes and New-views that the leader got.
  /// Of `words`, the earlier votes in New-views: the cost of BeeGees's repair.
  std::uint64_t earlier_votes = 0;
  /// Wishes, and the copies of broadcast timeouts that went to others than the leader.
  Words synchronizer{};
  std::uint64_t messages = 0;  ///< One for each receiver, those of the synchronizer included.

  Traffic& operator+=(const Traffic& other) {
    views += other.views;
    words += other.words;
    earlier_votes += other.earlier_votes;
    synchronizer += other.synchronizer;
    messages += other.messages;
    return *this;
  }

  double per_view(std::uint64_t count) const {
    return views == 0 ? 0 : static_cast<double>(count) / static_cast<double>(views);
  }
  bool operator==(const Traffic&) const = default;
};

/// Times are in microseconds.
struct Measurements {
  /// From the view in which a request arrives to the view whose proposal commits it at the last
  /// honest replica, both counted.
  Distribution latency_views{};
  Distribution latency_time{};
  /// Requests that were still waiting, or still to come, when their run was given up.
  std::uint64_t uncommitted = 0;

  /// From one honest leader's proposal to that of an honest leader in the next view.
  Distribution handover_time{};
  /// From the first timeout to the honest leader's proposal, in a slow view.
  Distribution recovery_time{};

  Traffic fast{};    ///< An honest leader proposed on votes.
  Traffic slow{};    ///< It proposed on New-views.
  Traffic failed{};  ///< No honest leader proposed.

  std::uint64_t blocks = 0;  ///< Committed by one honest replica, like `requests`.
  std::uint64_t requests = 0;
  double simulated_seconds = 0;

  Measurements& operator+=(const Measurements& other) {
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

  Traffic all_traffic() const { return (Traffic{fast} += slow) += failed; }
  std::uint64_t views() const { return fast.views + slow.views + failed.views; }
  bool operator==(const Measurements&) const = default;
};

}  // namespace beegees::timed
