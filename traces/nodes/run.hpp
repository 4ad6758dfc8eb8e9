#pragma once

// A run of nodes.

#include <algorithm>
#include <numeric>

#include "core/nodes/events.hpp"
#include "core/nodes/signed.hpp"
#include "properties/setup.hpp"

namespace beegees::nodes {

/// An *instance* is a running replica. Each replica has one under its own id. A Byzantine replica
/// may have a second, its *twin*, whose id is higher by the number of replicas.
using InstanceId = std::uint32_t;

/// A run is given up at this length. Only a storm of messages, or timers of no length, get there.
inline constexpr std::size_t max_run_steps = 200'000;
/// So that any language's numbers hold the sum of all stakes, three times over.
inline constexpr std::uint64_t max_weight = 10'000'000'000'000;

/// What a node says of itself.
struct Hello {
  std::string name{};
  bool marks_signatures = false;
  std::vector<std::string> claims{};

  bool operator==(const Hello&) const = default;
};

/// What is fixed before a run starts.
struct Cluster {
  /// Its `gst` is unset, since a run of nodes has an instant for that.
  Setup setup{};
  std::vector<std::uint64_t> weights{};  ///< Each replica's stake.
  /// How long `progress` waits for a commit. By default that depends on the node's timers.
  std::optional<Time> progress_time{};

  std::size_t replicas() const { return setup.config.replicas; }
  Committee committee() const { return {weights, setup.config.leaders}; }
  ReplicaSet everyone() const { return ReplicaSet::range(0, replicas()); }
  ReplicaId replica_of(InstanceId instance) const {
    return instance % static_cast<InstanceId>(replicas());
  }
  InstanceId twin_of(ReplicaId replica) const {
    return replica + static_cast<InstanceId>(replicas());
  }
  bool is_honest(InstanceId instance) const { return setup.is_honest(replica_of(instance)); }
  bool is_byzantine(InstanceId instance) const {
    return setup.byzantine.contains(replica_of(instance));
  }
  std::uint64_t stake_of(const ReplicaSet& some) const {
    return std::accumulate(some.begin(), some.end(), std::uint64_t{0},
                           [this](std::uint64_t sum, ReplicaId id) { return sum + weights[id]; });
  }
  /// Whether they hold under a third of the stake.
  bool can_be_faulty(const ReplicaSet& some) const {
    return 3 * stake_of(some) < stake_of(everyone());
  }
};

/// One event at one instance, and what came of it.
struct Step {
  Time time = 0;
  InstanceId instance = 0;
  Event event{};
  Caption caption{};  ///< Of the message that it receives.
  Effects effects{};
  /// The instance crashes after so many of its effects. The rest never happen.
  std::optional<std::size_t> crashes_after{};

  std::span<const Effect> done() const {
    return std::span(effects).first(std::min(effects.size(), crashes_after.value_or(SIZE_MAX)));
  }
  template <class Kind>
  const Kind* get() const {
    return std::get_if<Kind>(&event);
  }
};

struct Run {
  Cluster cluster{};
  std::vector<Step> steps{};
  /// The steps from this instant on are after GST.
  std::optional<Time> gst{};
  /// The clock goes on until then, whether or not there is a step.
  Time end = 0;

  bool is_after_gst(const Step& step) const { return gst && step.time >= *gst; }
};

/// What an instance's effects so far say of it.
struct Standing {
  Value disk{};
  std::uint64_t height = 0;  ///< The highest that it has committed.
  std::optional<View> entered{};

  void take(const Effect& effect) {
    if (const auto* store = std::get_if<Store>(&effect)) disk = store->disk;
    if (const auto* commit = std::get_if<Commit>(&effect))
      height = std::max(height, commit->height);
    if (const auto* enter = std::get_if<Enter>(&effect)) entered = enter->view;
  }
  /// A node that reports no views has one for each height.
  View view() const {
    return entered.value_or(static_cast<View>(std::min<std::uint64_t>(height + 1, UINT32_MAX)));
  }
};

inline bool is_signed_by_just(ReplicaId replica, const Value& mark) {
  const std::span<const Value> signers = mark.signers().parts();
  return signers.size() == 1 && signers.front() == Value::of_integer(replica);
}

/// Calls `visit` with each effect of that kind.
template <class Kind>
void for_each_effect(std::span<const Effect> effects, const auto& visit) {
  for (const Effect& effect : effects) {
    if (const auto* one = std::get_if<Kind>(&effect)) visit(*one);
  }
}

template <class Kind>
bool has_effect(std::span<const Effect> effects) {
  return std::ranges::any_of(effects,
                             [](const Effect& one) { return std::holds_alternative<Kind>(one); });
}

}  // namespace beegees::nodes
