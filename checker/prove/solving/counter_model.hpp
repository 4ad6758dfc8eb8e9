#pragma once

#include "checker/prove/solving/model_finder.hpp"

namespace beegees::proving {

/// A few blocks, and what 4 replicas did with them. No run need lead there.
struct CounterModel {
  /// A sentence each. Whatever they do not say is false.
  std::vector<std::string> facts;
  /// The values for which the lemma is false, as in "b = A2".
  std::vector<std::string> instance;
};

/// The one that `finder` has found, in a lifelike universe.
CounterModel tell_model(ModelFinder& finder);

}  // namespace beegees::proving
