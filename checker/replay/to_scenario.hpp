#pragma once

#include "checker/replay/replay.hpp"

namespace beegees {

/// The text of a scenario file that has been seen to replay to the same blocks, votes, commits and
/// violations. Throws `InputError`, with the reason, if no scenario can express the run.
std::string scenario_text(const Model& model, const Account& account);

}  // namespace beegees
