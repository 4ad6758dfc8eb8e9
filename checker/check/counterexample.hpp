#pragma once

#include "checker/model/model.hpp"
#include "checker/search/findings.hpp"
#include "properties/result.hpp"

namespace beegees {

/// Gives `result` the run along the violation's path, and the view in which it breaks. Throws
/// `std::logic_error` unless a plain `World` agrees that the run is legal and breaks the property.
void add_counterexample(PropertyResult& result, const Model& model, std::size_t property,
                        const StateSpace& space, const search::Violation& violation);

}  // namespace beegees
