#pragma once

#include "checker/finding.hpp"
#include "checker/model.hpp"
#include "checker/search/record.hpp"

namespace beegees::search {

/// The verdict on a property after `views` views. `finished` says that they are all that the bounds
/// ask for.
Finding finding_of(const Property& property, const Standing& standing, View views, bool finished);

/// Gives `finding` the run along the violation's path, and the view in which it breaks. Throws
/// `std::logic_error` unless a plain `World` agrees that the run is legal and breaks the property.
void confirm(const Model& model, std::size_t property, const StateSpace& space,
             const Violation& violation, Finding& finding);

}  // namespace beegees::search
