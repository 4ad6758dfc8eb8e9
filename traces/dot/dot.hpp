#pragma once

#include "traces/trace.hpp"

namespace beegees {

/// The block tree for Graphviz, with parent links, QC links, voters, commits and the violations.
std::string write_dot(const Trace& trace);

}  // namespace beegees
