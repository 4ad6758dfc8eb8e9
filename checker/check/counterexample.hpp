#pragma once

#include "checker/model/model.hpp"
#include "checker/search/findings.hpp"
#include "properties/result.hpp"
#include "properties/run.hpp"

namespace beegees {

/// Gives `result` the run that a search has found, if a plain `World` agrees that it is legal and
/// breaks the property. Returns whether it does.
bool add_counterexample(PropertyResult& result, const Model& model, std::size_t property,
                        const StateSpace& space, const search::Violation& violation);

}  // namespace beegees
