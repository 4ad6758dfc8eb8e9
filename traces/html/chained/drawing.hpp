#pragma once

#include "traces/html/html.hpp"
#include "traces/trace.hpp"

namespace beegees {

Drawing drawing_of(const Trace& trace);

/// Fills in the `links` of a drawing that has the trace's steps.
void draw_messages(const Trace& trace, Drawing& drawing);

inline std::string write_html(const Trace& trace) { return write_html(trace, drawing_of(trace)); }

}  // namespace beegees
