#pragma once

#include "checker/cli/flags.hpp"
#include "checker/timed/timing.hpp"

namespace beegees::cli {

/// --max-delay, --delay, --view-timer, --leader-timer and --no-ancestors-first.
struct TimingFlags {
  /// Without --delay, δ is this share of Δ.
  double default_delay_share = 0.05;

  void declare(Flags& flags);
  /// Throws `InputError` if the values do not fit together.
  timed::Timing timing() const;
  bool any_given() const;

  std::optional<timed::Time> max_delay{};
  std::optional<timed::Time> delay{};
  std::optional<double> view_timer{};
  std::optional<double> leader_timer{};
  bool no_ancestors_first = false;
};

}  // namespace beegees::cli
