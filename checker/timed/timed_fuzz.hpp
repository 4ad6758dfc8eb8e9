#pragma once

#include "checker/campaign/campaign.hpp"
#include "checker/model/model.hpp"
#include "checker/timed/timing.hpp"

namespace beegees::timed {

/// A campaign of runs with real timers. Its last result is that of `synchrony`. Throws `InputError`
/// for what finite random runs cannot cover.
FuzzResult timed_fuzz(const Model& model, const Bounds& bounds, const Timing& timing,
                      const FuzzOptions& options = {});

}  // namespace beegees::timed
