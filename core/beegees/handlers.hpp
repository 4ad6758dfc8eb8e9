#pragma once

#include "rules.hpp"

namespace beegees::bg {

/// One call of `step` in progress. `state` and `effects` are that call's own copies.
struct Step {
  const Rules& rules;
  const Config& config;
  State& state;
  Effects& effects;
};

// fast_path.cpp
void on_start(const Step& step);
void on_vote(const Step& step, const Vote& vote);

// slow_path.cpp
void on_view_timeout(const Step& step, View view);
void on_new_view(const Step& step, const NewView& new_view);
void on_materialization_timeout(const Step& step, View view);

// voting.cpp
void on_proposal(const Step& step, const Block& block);

// commit_rule.cpp
void run_commit_rule(const Step& step, const Block& accepted);

// restart.cpp
void on_restart(const Step& step);

// leader.cpp
/// Whether this replica leads `view` and may still propose in it.
bool is_collecting(const Step& step, View view);
Inbox& inbox_for(State& state, View view);
void propose(const Step& step, View view, Block parent, Certificate qc, Reports new_views);
/// Drops what was collected for views in which the replica can no longer propose.
void discard_spent_inboxes(const Step& step);

}  // namespace beegees::bg
