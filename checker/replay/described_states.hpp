#pragma once

#include "checker/model/actor.hpp"
#include "checker/model/model.hpp"
#include "traces/trace.hpp"

namespace beegees {

enum class StatesWanted { around_restarts, all };

/// What the rules say of a replica's state: their `describe`, or else their sketch.
std::vector<Account::Field> describe_state(const Protocol& protocol, const Actor& actor,
                                           const Trace& trace);

/// Plays the run of `trace` again, and fills in its `fields` and `losses`.
void describe_states(const Model& model, StatesWanted wanted, Trace& trace);

}  // namespace beegees
