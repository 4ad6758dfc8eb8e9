#pragma once

#include "traces/trace.hpp"

namespace beegees {

/// One self-contained page that steps through the run.
std::string write_html(const Trace& trace);

}  // namespace beegees
