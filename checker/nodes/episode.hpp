#pragma once

#include "checker/nodes/adversary.hpp"

namespace beegees::nodes {

/// How the network and the adversary behave for a stretch of a run before GST. Losses that are
/// drawn for each message by itself almost never build a fork, so these last.
struct Episode {
  /// Mail stays on its side. An instance that is `cut_off` takes no step.
  enum class Side : std::uint8_t { main, other, cut_off };

  std::vector<Side> sides{};  ///< By instance.
  /// The instances that take steps.
  std::vector<InstanceId> awake{};
  /// Each gets mail only while those before it have none, so the last ones learn little.
  bool is_ranked = false;
  /// That a kind of message reaches only some instances in a view.
  Chance loss = Chance::never;
  std::uint64_t loss_seed = 0;
  Chance reordering = Chance::never;
  Chance repeats = Chance::never;
  Chance haste = Chance::never;  ///< That a timer fires although there is mail.
  /// So many times, until it moves on, an instance's timer fires as soon as mail has made it set
  /// one.
  unsigned impatience = 0;
  /// Those that time out before they get any mail.
  std::vector<InstanceId> early_timeouts{};
  Chance crashes = Chance::never;
  /// That a letter which the episode before has held back is let through.
  Chance keeps_mail = Chance::always;
  Conduct conduct{};
  /// The honest replicas that have come over from the main side of the episode before.
  ReplicaSet pivots{};
  /// Those that have restarted in it, and have slept since.
  ReplicaSet forgetful{};

  // It ends with the first of these.
  std::size_t steps = 0;
  std::size_t timeouts = 0;
  bool ends_at_commit = false;
  bool ends_at_new_view = false;
  bool ends_at_new_nearness = false;

  bool lets_through(const Letter& letter) const;
};

/// `before` is null for a run's first episode.
Episode draw_episode(const World& world, const Episode* before, Random& random);

}  // namespace beegees::nodes
