#pragma once

// What a checkpoint and all ranks must agree on: the question, and the code that answers it.

#include "checker/check/check.hpp"

namespace beegees {

/// All that the states and their numbering depend on, but for the code and the bound on views.
std::vector<search::Setting> question_of(const Model& model, const Bounds& bounds,
                                         const CheckOptions& options);

/// The engines' revision, and a digest of what the protocol and the properties do, and of what the
/// search assumes.
std::string name_of_code(const Model& model, const Bounds& bounds, const Assumptions& assumptions);

/// Whether `name` is that of the first release, whose rules the model still has.
bool names_unchanged_release(std::string_view name, const Model& model, Assumptions assumptions);

/// What the first release took the property to observe, if it was one of its own and is unchanged.
std::optional<Observes> released_level_of(const Property* property);

}  // namespace beegees
