#pragma once

// All that the engines and the reductions assume of a protocol. Each statement is about one replica
// or one block, and is executable code in one of the files named *_checks.cpp.

#include <bitset>

#include "checker/audit/reads.hpp"
#include "core/traits.hpp"

namespace beegees {

enum class Assumption : std::uint8_t {
  answers,
  deterministic,
  state_identity,
  own_blocks_validated,
  forges_nothing,
  broadcasts,
  replaced_timers_ignored,
  current_leader_only,
  timers_advance,
  effects_fit_events,
  past_views_ignored,
  foreign_mail_ignored,
  timeouts_change_nothing,
  early_mail_keeps,
  sorts_by_view,
  idle_mail_does_no_harm,
  starts_a_timer,
  restarts_add_nothing,
  blocks_look_back,
  invalid_blocks_ignored,
  new_views_are_current,
  votes_are_for_the_block,
  order_is_irrelevant,
  malformed_mail_ignored,
  one_proposal_per_view,
  quorums_checked,
  more_signers_do_no_harm,
  flaws_are_staged,
  repeats_ignored,
  vote_order_is_irrelevant,
  signatures_are_real,
  symmetric,
  views_are_alike,
  sketch_is_complete,
  outlook_is_complete,
  commits_follow_outlook,
  parent_is_certified,
  qc_never_regresses,
  floor_of_ranked_reports,
  floor_of_reports,
  floor_of_lock,
  proposes_once,
  leader_is_stateless,
  materializes_by_rank,
  materializes_by_view,
  only_rank_and_forks,
  holds_all_it_heard,
  commits_follow_qc,
};

inline constexpr auto assumption_count =
    static_cast<std::size_t>(Assumption::commits_follow_qc) + 1;

struct AssumptionInfo {
  enum class Kind {
    premise,   ///< Without it, a search can find violations but never says "holds".
    shortcut,  ///< Without it, a search covers what it would have left out.
    promise,   ///< Likewise, but correct protocols may well lack it.
  };

  enum Flag : std::uint8_t {
    needs_adversary = 1,  ///< Only Byzantine replicas can make use of its failure.
    needs_sketch = 2,     ///< Nothing rests on it in a protocol without `sketch`.
    binds_messages = 4,   ///< The `messages` engine assumes it too.
    needs_closed_views = 8,
    needs_open_views = 16,
    needs_restarts = 32,
  };

  Assumption id;
  std::string_view name;
  Kind kind;
  std::string_view statement;
  /// What to change in a protocol that breaks it. It completes "To get it back, ...".
  std::string_view advice;
  unsigned flags = 0;

  bool has(Flag flag) const { return (flags & flag) != 0; }
};

const std::array<AssumptionInfo, assumption_count>& all_assumptions();

/// What an engine may take for granted.
struct Assumptions {
  std::bitset<assumption_count> refuted{};
  /// Those that the audit confirmed, declared or not.
  Promises promises{};
  // Likewise, for three promises that no protocol can declare.
  bool only_rank_and_forks = false;
  bool holds_all_it_heard = false;
  bool commits_follow_qc = false;
  /// Replicas react to mail outside its view, or to that of other leaders. The premises of open
  /// views then take the place of those of closed ones.
  bool has_open_views = false;
  bool synchronizes_own_views = false;
  /// A valid block can become invalid by the order of its New-views, so a search has to sort them.
  bool order_matters = false;
  /// One bit for each `Flaw::Part` in which a block can be invalid and still matter.
  unsigned heeded_flaws = 0;
  /// All that any of the properties depends on.
  Reads reads = Reads::up_to(Observes::everything);

  bool heeds(Flaw::Part part) const {
    return (heeded_flaws >> static_cast<unsigned>(part) & 1U) != 0;
  }
  bool hold(std::same_as<Assumption> auto... all) const {
    return (!refuted[static_cast<std::size_t>(all)] && ...);
  }
};

}  // namespace beegees
