#pragma once

#include "core/monadbft/replica.hpp"

namespace beegees::nodes::monadbft {

inline constexpr const char* round_timer = "round";

/// One call of `step`, while it is under way.
struct Step {
  const Rules& rules;
  const Self& self;
  State& state;
  Replica::Effects& effects;
  bool& must_store;
};

// validity.cpp

/// Rank goes by round. Within a round a QC beats a tip, and two tips compare by their QCs.
using Rank = std::tuple<Round, bool, Round>;
Rank rank_of(const Rules& rules, const Report& report);
bool is_valid(const Step& step, ReplicaId from, const Message& message);

// pacemaker.cpp
void enter_round(const Step& step);
void advance(const Step& step, const Certificate& certificate);
void time_out(const Step& step);
void on_timeout(const Step& step, ReplicaId from, const Timeout& timeout);
void on_advance_round(const Step& step, const AdvanceRound& message);

// voting.cpp
void on_proposal(const Step& step, ReplicaId from, const Proposal& proposal);
void on_vote(const Step& step, const Signed<Vote>& vote);
void on_round_recovery(const Step& step, ReplicaId from, const RoundRecovery& recovery);

// leader.cpp
void try_to_propose(const Step& step);
void on_no_endorsement(const Step& step, const Signed<NoEndorsement>& message);

// commit_rule.cpp
void commit_by(const Step& step, const Qc& qc);
void commit_by_new_blocks(const Step& step);

}  // namespace beegees::nodes::monadbft
