#pragma once

#include "checker/model/model.hpp"

namespace beegees {

/// A property that declares `Observes::outcomes` is told only of honest leaders' proposals after
/// GST, and may rely on that. But one that has a case of its own for other proposals means to get
/// them. For such a property this returns a copy that does, which lasts as long as the program.
const Property* with_proposals_it_handles(const Property* property, const Model& model);

}  // namespace beegees
