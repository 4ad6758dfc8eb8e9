#pragma once

#include "checker/model/model.hpp"
#include "traces/story/chained/stall_story.hpp"

namespace beegees {

/// The stall that goes with a violation in the trace, if there is one. It asks the rules nothing
/// about their state: what a message has done shows when the leader's events are played again
/// without it.
std::optional<LeaderStall> stall_in(const Model& model, const Trace& trace);

}  // namespace beegees
