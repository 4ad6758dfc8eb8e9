#pragma once

#include "traces/trace.hpp"

namespace beegees {
namespace itf {

/// The version of the variables and their types, as `#meta.layout` gives it.
enum class Layout {
  first = 1,   ///< `None` holds an empty record, which Apalache refuses.
  second = 2,  ///< `None` holds the unit value of Apalache's TLA+ modules, a string to Quint.
  third = 3,   ///< `None` holds the record that stands for Quint's unit value, in Apalache too.
};

}  // namespace itf

/// The run in the Informal Trace Format of Apalache and Quint: an initial state, then one for each
/// event. docs/reference/reports.md lists the variables.
std::string write_itf(const Trace& trace, itf::Layout layout = itf::Layout::second);

}  // namespace beegees
