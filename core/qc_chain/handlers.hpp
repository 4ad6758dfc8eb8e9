#pragma once

#include "core/qc_chain/rules.hpp"

namespace beegees::qc_chain {

/// One call of `step` in progress. `state` and `effects` are that call's own copies.
struct Step {
  const Rules& rules;
  const Config& config;
  State& state;
  Effects& effects;
};

// voting.cpp
void on_proposal(const Step& step, const Block& block);
void on_view_timeout(const Step& step, View view);

// leader.cpp
void on_start(const Step& step);
void on_vote(const Step& step, const Vote& vote);
void on_new_view(const Step& step, const NewView& new_view);
void on_leader_timeout(const Step& step, View view);
/// Drops what was collected for views in which the replica can no longer propose.
void discard_spent_inboxes(const Step& step);

}  // namespace beegees::qc_chain
