#pragma once

#include <array>
#include <functional>

#include "checker/adversary/adversary.hpp"
#include "checker/model/bounds.hpp"

namespace beegees::fuzzing {

/// How many replicas get a proposal in time.
enum class Audience : std::uint8_t { nobody, one, minority, bare_quorum, one_side, everyone };
inline constexpr std::size_t audience_kinds = 6;

/// Which replicas come first, when only some are heard or reached.
enum class Preference : std::uint8_t {
  none,
  stalest,       ///< Those whose report is oldest. Hearing only them makes forks alternate.
  freshest,      ///< Those whose report is newest.
  leaders_side,  ///< Those on the leader's side of the partition.
};

/// How network, timers and adversary lean in one view. Uniform choices rarely build anything: a
/// commit needs quorums in a row, and a fork needs them to fail in a row.
struct SwarmConfig : Leaning {
  std::array<std::uint8_t, audience_kinds> audience_weights{};
  Preference listeners = Preference::none;  ///< Who gets a proposal.
  Preference speakers = Preference::none;   ///< Whose New-views reach the leader.
  std::uint32_t sides = 0;                  ///< A partition: one bit per replica, repeating.

  Chance fast_path = Chance::half;    ///< Votes get to the leader before any timeout.
  Chance bare_quorum = Chance::half;  ///< The leader hears no more New-views than it needs.
  Chance loss = Chance::never;        ///< A vote or New-view is not delivered in its turn.
  Chance haste = Chance::never;       ///< A replica times out just before a proposal arrives.
  Chance impatience = Chance::never;  ///< A replica times out as the view ends, asked or not.
  Chance noise = Chance::never;       ///< Something happens out of turn, after any event.
  Chance crash = Chance::never;       ///< A replica that may crash does, at each stage of the view.

  Chance silence = Chance::never;        ///< A Byzantine replica sends nothing.
  Chance equivocation = Chance::half;    ///< A Byzantine leader makes one more block.
  Chance branching = Chance::never;      ///< Each of its blocks extends another of the view before.
  Chance repeated_mail = Chance::never;  ///< A sender's mail comes again, or a second one does.

  /// Before GST, it takes no step. Once that ends, it gets the blocks that it has missed.
  std::optional<ReplicaId> cut_off{};
  Quantity burst = Quantity::flood;  ///< Half of the noise is a burst of this kind,
  std::uint32_t burst_size = 0;      ///< unless this is 0.

  bool same_side(ReplicaId left, ReplicaId right) const {
    return ((sides >> left % 32 ^ sides >> right % 32) & 1) == 0;
  }
};

struct ViewPlan {
  SwarmConfig swarm{};
  /// For the message-level choices. With a seed to each view, plans that begin alike give runs
  /// that begin alike.
  std::uint64_t seed = 0;
};

/// Everything that decides a run.
struct RunPlan {
  Setup setup{};  ///< It names a leader for each view, and for the one after the last.
  std::vector<ViewPlan> views{};

  std::size_t length() const { return views.size(); }
  /// Its first `length` views.
  RunPlan prefix(std::size_t length) const;
};

/// Generates plans within the bounds, with RapidCheck. Threads may share one.
class PlanGenerator {
 public:
  /// Half of all stretches of views get much input of the kinds in `focus`.
  explicit PlanGenerator(const Bounds& bounds, std::vector<Departure> focus = {});

  RunPlan generate(std::uint64_t seed) const { return generate_(seed); }

  /// `prefix` without a random stretch of views. It often leads to the same place, and sooner.
  static RunPlan abridge(RunPlan prefix, Random& random);

  /// Makes `plan` start as `prefix` does, as far as the bounds allow.
  void splice(const RunPlan& prefix, RunPlan& plan, Random& random) const;

 private:
  Bounds bounds_;
  std::function<RunPlan(std::uint64_t)> generate_;  // keeps RapidCheck out of this header
};

}  // namespace beegees::fuzzing
