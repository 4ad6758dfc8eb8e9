#pragma once

#include "checker/prove/prove.hpp"
#include "checker/report/saved_runs.hpp"

namespace beegees::report {

/// Tells and saves each broken clause and each violation, and prints the verdicts.
ExitCode publish(proving::Proof proof, const Model& model, const Invocation& invocation,
                 const Output& output);

}  // namespace beegees::report
