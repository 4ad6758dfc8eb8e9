#pragma once

#include "checker/model/bounds.hpp"
#include "traces/nodes/run.hpp"

namespace beegees::nodes {

/// Which runs of nodes a campaign draws from.
struct Scope {
  std::vector<std::uint64_t> weights{1, 1, 1, 1};
  /// By default as many as the stake allows, or none if some may crash.
  std::optional<std::size_t> byzantine{};
  std::size_t crashed = 0;
  std::size_t restarts = 0;
  View views = 24;  ///< GST comes, or the run ends, once an honest replica is past this one.
  LeaderPolicy leaders{};
  bool has_gst = true;
  bool may_alter = true;  ///< Without it, the adversary has only twins.
  std::optional<Time> progress_time{};

  /// Whether so many faulty replicas can hold under a third of the stake.
  bool is_tolerable() const;
};

/// Throws `InputError` if the scope contradicts itself.
void validate(const Scope& scope);

Cluster draw_cluster(const Scope& scope, Random& random);

/// The seeds from which a run follows. An *episode* is a stretch of the run before GST, in which
/// the network and the adversary keep to one way of behaving.
struct Plan {
  std::uint64_t cluster = 0;
  std::vector<std::uint64_t> episodes{};
  std::optional<std::uint64_t> after_gst{};

  std::size_t length() const { return episodes.size(); }
  Plan prefix(std::size_t length) const {
    return {cluster, {episodes.begin(), episodes.begin() + static_cast<std::ptrdiff_t>(length)}};
  }
};

}  // namespace beegees::nodes
