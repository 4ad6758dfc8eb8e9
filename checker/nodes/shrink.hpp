#pragma once

#include "checker/nodes/world.hpp"

namespace beegees::nodes {

struct Counterexample {
  Run run;
  View view;  ///< In which it violates the property.
  /// The steps that the adversary chose: all but those that GST calls for.
  std::size_t choices;
};

/// `run` must violate `property`, and so does the result. It ends with the violation, and no step
/// can be left out of it, unless the deadline has passed. Throws `InputError` if the node turns out
/// not to be deterministic.
Counterexample shrunk(Host& host, const Run& run, Property property, const Deadline& deadline);

}  // namespace beegees::nodes
