#pragma once

#include "checker/nodes/host.hpp"
#include "checker/support/random.hpp"
#include "checker/timed/measurements.hpp"

namespace beegees::timed {

/// One simulated run of a node after GST, as `Episode` is for a chained protocol. Each block that
/// an honest leader reports is taken to hold all the requests that came before. Throws `InputError`
/// if an honest replica dies, or commits although no block was reported.
Measurements measure_node(nodes::Host& host, const Setup& setup, const Timing& timing,
                          std::size_t requests, Random random);

}  // namespace beegees::timed
