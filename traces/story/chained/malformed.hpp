// How a block or message departs from the form that honest replicas give it. This goes by the
// message alone and never asks the rules, since a check that they lack is just what it has to show.
#pragma once

#include "traces/trace.hpp"

namespace beegees {

/// Each is a phrase, such as "its QC has 2 signers, and a quorum is 3".
using Defects = std::vector<std::string>;

/// Those of a proposal are its block's.
Defects defects_of(const Trace& trace, const Message& message);

}  // namespace beegees
