#pragma once

#include "checker/model/model.hpp"
#include "traces/trace.hpp"

namespace beegees {

enum class StatesWanted { around_restarts, all };

/// Plays the run of `trace` again, and fills in its `fields` and `losses`.
void describe_states(const Model& model, StatesWanted wanted, Trace& trace);

}  // namespace beegees
