#pragma once

#include "checker/audit/assumptions.hpp"
#include "checker/engines/views/reductions/reductions.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "checker/search/state_space.hpp"

namespace beegees {

/// The `views` engine: a step is a whole view. `model` must outlive the space.
std::unique_ptr<StateSpace> make_view_space(const Model& model, const Bounds& bounds,
                                            const Assumptions& assumptions,
                                            const Reductions& reductions);

}  // namespace beegees
