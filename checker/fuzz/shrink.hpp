// Shrinking the run of a chained protocol.
#pragma once

#include "checker/campaign/shrinker.hpp"
#include "checker/model/world.hpp"

namespace beegees {

/// Whether a legal run, at whose end the world is, still shows what it has to.
using RunPredicate = std::function<bool(const Run&, const World&)>;

/// The result is legal, and ends at the latest where it violates a property of `model`, or where
/// mortal rules die. Throws `std::invalid_argument` if `run` is a lasso, or if `still_fails` is
/// false of it.
Run shrink(const Model& model, const Run& run, const RunPredicate& still_fails,
           const ShrinkOptions& options);

/// The same for a run that violates `model.properties[property]`.
Run shrink(const Model& model, std::size_t property, const Run& run,
           const LeaderPolicy& leaders = {}, const GstPolicy& gst = {},
           const Deadline& deadline = Deadline());

/// Gives `result` the shrunk `run` as its counterexample, and the view in which that breaks.
void add_shrunk(PropertyResult& result, const Model& model, std::size_t property, const Run& run,
                const Bounds& bounds, const Deadline& deadline);

}  // namespace beegees
