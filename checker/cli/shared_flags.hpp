#pragma once

// The flags that several commands have. Call `declare` from the command's own.

#include "checker/cli/flags.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "checker/replay/replay.hpp"
#include "checker/report/search_report.hpp"
#include "checker/support/deadline.hpp"
#include "checker/timed/timing.hpp"

namespace beegees::cli {

/// --protocol, --mutate and --property.
struct ModelFlags {
  std::optional<std::string> protocol{};
  std::vector<std::string> mutations{};
  std::vector<std::string> properties{};

  void declare(Flags& flags);
  /// The first two alone, for a command that judges no property.
  void declare_rules(Flags& flags);
  Model model() const;
};

/// --replicas, --byzantine and --crashed.
struct FaultFlags {
  std::size_t replicas = 4;
  std::optional<std::size_t> byzantine{};
  std::optional<std::size_t> crashed{};

  void declare(Flags& flags);
  /// Fills in the three counts, validates, and warns if more than f replicas are faulty.
  Bounds applied_to(Bounds bounds) const;
};

/// Those, and --views, --leaders, --gst and --equivocations.
struct BoundsFlags {
  FaultFlags faults{};
  /// Change `given.views` before `declare` for another default.
  Bounds given{};

  void declare(Flags& flags);
  /// Also warns if GST comes after the last view.
  Bounds bounds() const;
};

/// --json, --junit, --expect-violation, --trace-out and --force.
struct OutputFlags : report::Output {
  std::optional<std::string> expected_violation{};

  void declare(Flags& flags);
  /// The first three alone, for a command that saves no trace.
  void declare_reports(Flags& flags);
  /// --json and --junit.
  void declare_formats(Flags& flags);
  /// --trace-out and --force.
  void declare_traces(Flags& flags);
  /// The model with the property of --expect-violation in it.
  Model model_for(const ModelFlags& model_flags) const;
};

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

void declare_threads(Flags& flags, Limits& limits);

/// Reads a value of --leaders. Where they `are_drawn` from those that the policy allows, "random"
/// is another name for "all".
LeaderPolicy parse_leaders(std::string_view text, bool are_drawn = false);

/// "4 replicas, 1 Byzantine, 4 views, every leader schedule, every GST, 2 blocks per Byzantine
/// view"
std::string bounds_in_words(const Bounds& bounds);

/// --protocol, --mutate, --property, --until, --scenario and --rules-changed, for a file.
void declare_replay_flags(Flags& flags, ReplayOptions& options);

}  // namespace beegees::cli
