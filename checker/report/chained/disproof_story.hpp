#pragma once

#include "checker/prove/conformance.hpp"

namespace beegees::report {

struct DisproofStory {
  /// The run, a step to a line, and then the explanation.
  std::string story;
  /// The clause, and the values for which it is false.
  std::string explanation;
};

DisproofStory tell_disproof(const Model& model, const proving::Statement& clause,
                            const proving::Disproof& disproof);

}  // namespace beegees::report
