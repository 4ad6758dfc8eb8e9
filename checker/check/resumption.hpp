#pragma once

// A checkpoint can be resumed only by a search that numbers its states as the one that saved it.

#include "checker/check/job.hpp"

namespace beegees {

/// Takes from the job the reductions that its checkpoint was made without, and then names its code.
void fit_to_checkpoint(CheckJob& job);

/// Whether the user vouches for a checkpoint whose code has that name.
bool is_trusted(const CheckJob& job, std::string_view name);

}  // namespace beegees
