// From a death of the rules to a counterexample.
//
// The rules often die outside any run: on a copy of a replica that an engine or the adversary is
// trying out, or on a draft of a block. So the work is done again with rules that note what each
// replica has been given, and who has signed what. A run is then built backwards from the death.
#pragma once

#include "checker/campaign/shrinker.hpp"
#include "checker/model/guarded_rules.hpp"
#include "properties/run.hpp"

namespace beegees {

/// One random run in so many has `with_every_function_called`. All would take half as long again.
inline constexpr std::size_t runs_per_full_call = 64;

/// Something in which the rules have died, to be done again, on this thread, with the given model.
using FatalWork = std::function<void(const Model&)>;

/// The result of `no-crash`. It is violated, with a shrunk run, if a plain `World` confirms the
/// death with at most f Byzantine replicas. Otherwise it is incomplete, and its explanation says
/// why. `work` goes on from the end of `stem`, which may be empty.
PropertyResult judge_death(const RulesDied& death, const Model& model, const Bounds& bounds,
                           const Run& stem, const FatalWork& work, const Deadline& deadline);

/// The same for work that may take more than f faults, and may pass over the death. Nothing, unless
/// the run can be shrunk to at most f.
std::optional<PropertyResult> judge_hostile_death(const Model& model, const FatalWork& work,
                                                  const Deadline& deadline);

/// The result if there is no work to do again.
PropertyResult unexplained_death(const RulesDied& death);

}  // namespace beegees
