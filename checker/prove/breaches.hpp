#pragma once

// One given run against the clauses about the code. A claim follows from its clauses, so a run that
// violates it has a step that breaks one, and that step is where to look for the faulty rule.

#include "checker/prove/language/contract.hpp"
#include "traces/trace.hpp"

namespace beegees::proving {

/// Plays the run of `trace` again. If it violates only what the contract claims, just the clauses
/// on which those properties rest are tried. A contract that cannot be read, or that takes too long
/// on this run, cuts the result short.
Account::Conformance conformance_of(const Model& model, const Trace& trace);

}  // namespace beegees::proving
