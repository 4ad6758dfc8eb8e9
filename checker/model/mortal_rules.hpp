// For a run that is shrunk, told or replayed, a death is part of the run and no exception.
#pragma once

#include "checker/model/world.hpp"

namespace beegees {

/// With these rules, a replica that dies in any function stays silent, and a block that `validate`
/// or `outlook` dies on is invalid. They are for one thread.
Model with_mortal_rules(const Model& model);

/// How the rules have died in the action that `world` has just carried out, as in "step aborts".
/// Null if they have not, or if they are not mortal.
const std::string* death_in(const World& world, const Action& action);

}  // namespace beegees
