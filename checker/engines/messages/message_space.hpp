#pragma once

#include "checker/audit/assumptions.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "checker/search/state_space.hpp"

namespace beegees::messages {

/// The `messages` engine: the first step picks a setup, and each later one is a single action in a
/// plain `World`. Nothing beyond view `last` happens, so the space is finite. `model` must outlive
/// it. Throws `InputError` if the engine cannot cover the model or the bounds.
std::unique_ptr<StateSpace> make_space(const Model& model, const Bounds& bounds,
                                       const Assumptions& assumptions, View last);

}  // namespace beegees::messages
