#include "checker/audit/reads.hpp"

#include <algorithm>

namespace beegees {

std::string_view name_of(Read read) {
  constexpr std::array<std::string_view, read_count> names{
      "guarantees",       "view-order",     "chains", "voted-blocks", "voters",
      "forged-proposals", "honest-leaders", "gst",    "sketches",     "rivals",
      "counts",           "names",          "details"};
  return names.at(static_cast<std::size_t>(read));
}

std::string_view name_of(Observes level) {
  constexpr std::array names{"outcomes", "certificates", "history", "everything"};
  return names.at(static_cast<std::size_t>(level));
}

Observes level_of(Read read) {
  if (read == Read::guarantees) return Observes::outcomes;
  if (read == Read::view_order) return Observes::certificates;
  return read < Read::counts ? Observes::history : Observes::everything;
}

}  // namespace beegees
