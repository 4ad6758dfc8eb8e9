#pragma once

#include "state.hpp"

namespace beegees::bg {

struct Rules;
using Rivals = SmallVector<const Block*>;

// rank.cpp
bool outranks(const Block& block, const Block& other);

// validity.cpp
bool is_valid(const Block& block);
std::optional<Flaw> check_qc_progress(const BlockContent& block);
std::optional<Flaw> validate(const Rules& rules, const Config& config, const BlockContent& block);

// voting.cpp
bool view_is_open(const State& state, View view);

// leader.cpp
bool has_not_proposed(const State& state, View view);

// slow_path.cpp
bool displaces_parent(const Rules& rules, const Config& config, const Inbox& inbox,
                      const Block& reported);
Certificate highest_qc(const Rules& rules, const Config& config, const Inbox& inbox);

// commit_rule.cpp
Block highest_undisputed(const Block& candidate, const Rivals& rivals);
Block all_or_nothing(const Block& candidate, const Rivals& rivals);
/// What a replica commits on seeing a QC for `child`. Genesis stands for nothing.
Block commit_target(const Rules& rules, const BlockContent& child);

/// What survives a restart.
struct Persisted {
  /// Of the latest vote.
  enum class Vote : std::uint8_t { nothing, view, block };

  Vote vote = Vote::block;
  bool timeout = true;
  bool proposal = true;
  bool log = true;
};

/// The rules that differ between variants, with the repaired protocol's as defaults. The paper's
/// protocol and each mutation replace an entry, so the algorithms hold no special cases.
struct Rules {
  Traits traits{.reported = Traits::Reported::latest_vote,
                .carries_earlier_votes = true,
                .promises = {.parent_floor = Promises::Floor::ranked_reports,
                             .qc_never_regresses = true,
                             .proposes_once = true,
                             .leader_is_stateless = true,
                             .materializes_highest = true}};

  decltype(&bg::outranks) outranks = bg::outranks;
  decltype(&is_valid) may_refer_to = is_valid;
  decltype(&bg::check_qc_progress) check_qc_progress = bg::check_qc_progress;
  /// A further check on slow blocks, or none.
  decltype(&bg::check_qc_progress) check_view_change = nullptr;
  decltype(&view_is_open) may_vote = view_is_open;
  decltype(&has_not_proposed) may_propose = has_not_proposed;
  decltype(&bg::displaces_parent) displaces_parent = bg::displaces_parent;
  decltype(&highest_qc) choose_qc = highest_qc;
  decltype(&highest_undisputed) commit_across_gap = highest_undisputed;
  Persisted persisted{};
  /// Like `Traits::quorum_shortfall`, but the checker is not told.
  std::size_t undeclared_shortfall = 0;

  std::size_t quorum(const Config& config) const {
    return config.quorum() - traits.quorum_shortfall - undeclared_shortfall;
  }

  /// Whether a vote for `voted` helps to certify `block`.
  bool counts_for(const Block& voted, const Block& block) const {
    return traits.counts_descendant_votes ? voted.extends(block) : voted == block;
  }
};

}  // namespace beegees::bg
