#pragma once

// From a run that an engine has found to something that can be saved and told.

#include "checker/model.hpp"
#include "checker/world/run.hpp"
#include "traces/account.hpp"

namespace beegees {

/// Plays `run` through a plain `World`, naming each block by its fork and view: A1, A2, B2.
/// Throws `std::logic_error` if the world objects.
Account account_of(const Model& model, const Run& run);

/// The trace of that account. Its heading says what the run violates.
Trace record(const Model& model, const Run& run);

}  // namespace beegees
