#pragma once

#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "properties/result.hpp"
#include "properties/run.hpp"

namespace beegees {

/// Cuts down a run that violates `model.properties[property]`, until no view, fault or event can be
/// removed. The result is legal, ends at the violation, and still obeys the two policies. Throws
/// `std::invalid_argument` if the run is a lasso or does not violate the property.
Run shrink(const Model& model, std::size_t property, const Run& run,
           const LeaderPolicy& leaders = {}, const GstPolicy& gst = {});

/// Gives `result` the shrunk `run` as its counterexample, and the view in which that breaks.
void add_shrunk(PropertyResult& result, const Model& model, std::size_t property, const Run& run,
                const Bounds& bounds);

}  // namespace beegees
