#pragma once

// The family of HotStuff, Jolteon, Fast-HotStuff and Casper FFG. In each, a block's parent is the
// block that its QC certifies, votes go to the next leader, and a timeout reports the highest QC.

#include "core/qc_chain/state.hpp"
#include "core/traits.hpp"

namespace beegees::qc_chain {

struct Rules;

// validity.cpp
bool is_same_view(View reported_for, View view);
/// Why `block` may not cross the gap to `certified`, if there is a gap.
std::optional<std::string_view> lack_of_grounds(const Rules& rules, const BlockContent& block,
                                                const Block& certified);
bool is_certificate(const Rules& rules, const Config& config, const Certificate& qc);
std::optional<Flaw> validate(const Rules& rules, const Config& config, const BlockContent& block);

// voting.cpp
bool view_is_open(const State& state, View view);
bool qc_reaches_lock(const Block& block, const Block& lock);

// commit_rule.cpp
bool is_consecutive(const BlockContent& block);
/// What a replica commits on seeing a QC for `last`. Genesis stands for nothing.
Block commit_target(const Rules& rules, const BlockContent& last);

struct Rules {
  /// `phases` is also the number of certified blocks that a commit takes.
  Traits traits{
      .reported = Traits::Reported::highest_qc,
      .promises = {.parent_is_certified = true, .qc_never_regresses = true, .proposes_once = true}};

  // Where the protocols differ.

  /// The block that `accepted` locks. Null in a protocol without locks.
  const Block& (*locked_by)(const Block& accepted) = nullptr;
  /// Whether a block that gets no vote locks too.
  bool locks_without_vote = false;
  decltype(&qc_reaches_lock) respects_lock = qc_reaches_lock;
  /// Whether a quorum of New-views lets a block carry the QC on `certified`, which is not of the
  /// view before. Null in a protocol whose blocks hold no New-views.
  bool (*justifies)(const Reports& new_views, const Block& certified) = nullptr;
  /// Whether a block that fails that test is still valid, and only gets no vote.
  bool justifies_at_vote = false;
  /// Whether a replica stays in its view after a timeout, and collects everyone's. Otherwise it
  /// moves on at once, and tells the next leader alone.
  bool waits_for_timeouts = false;
  /// Whether the leader weighs its own highest QC with those that were reported.
  bool leader_adds_own_qc = true;
  /// Whether a leader with a quorum of New-views and no fresh QC waits for more.
  bool leader_waits = false;

  // What only mutations change.

  decltype(&view_is_open) may_vote = view_is_open;
  decltype(&is_consecutive) continues_commit_chain = is_consecutive;
  decltype(&is_same_view) new_view_counts_in = is_same_view;
  bool parent_must_be_certified = true;
  bool persists_vote = true;
  /// Like `Traits::quorum_shortfall`, but the checker is not told.
  std::size_t undeclared_shortfall = 0;

  std::size_t quorum(const Config& config) const {
    return config.quorum() - traits.quorum_shortfall - undeclared_shortfall;
  }
  bool has_locks() const { return locked_by != nullptr; }
  bool blocks_hold_new_views() const { return justifies != nullptr; }
};

}  // namespace beegees::qc_chain
