#pragma once

// What happens in each view of a run, short enough to write by hand. docs/reference/traces.md
// describes the file and what each key means.

#include <map>

#include "traces/account.hpp"
#include "traces/json/document.hpp"

namespace beegees {

struct Scenario {
  /// What reaches a leader.
  struct Mail {
    /// The senders of New-views, in order. Without them, it is the votes of the view before.
    std::optional<std::vector<ReplicaId>> new_views{};
    /// The block that a Byzantine sender reports, if not genesis.
    std::map<ReplicaId, std::string> claims{};
    /// A Byzantine sender's earlier votes, if not for the ancestors of that block.
    std::map<ReplicaId, std::vector<std::string>> earlier_votes{};

    bool operator==(const Mail&) const = default;
  };

  struct Proposal {
    std::string name{};
    std::vector<ReplicaId> to{};
    Mail mail{};
    std::optional<std::string> parent{};
    std::optional<std::string> qc{};
    // For a Byzantine leader that cheats:
    std::optional<ReplicaSet> qc_voters{};  ///< They need not be a quorum.
    std::optional<View> new_views_for{};    ///< An earlier view, whose New-views the block holds.

    /// Who restarts just before the block is delivered.
    ReplicaSet restarts{};

    bool operator==(const Proposal&) const = default;
  };

  struct Round {
    std::vector<Proposal> proposals{};
    /// What an honest leader hears without proposing.
    std::optional<Mail> stalls{};
    /// Who crashes at the end of the view.
    ReplicaSet crashes{};
    /// Who restarts once the blocks are delivered, before any timeout.
    ReplicaSet restarts{};

    bool operator==(const Round&) const = default;
  };

  Heading heading{};
  /// It has a leader for each of `views`.
  Setup setup{};
  /// The first is view 1.
  std::vector<Round> views{};
  /// In a lasso, the views from this one on can be repeated forever.
  std::optional<View> loop_from_view{};
};

inline constexpr std::string_view scenario_format = "beegees-scenario";

/// Throws `InputError` for whatever is wrong under any protocol's rules.
Scenario read_scenario(const json::Value& root);

std::string write_scenario(const Scenario& scenario);

}  // namespace beegees
