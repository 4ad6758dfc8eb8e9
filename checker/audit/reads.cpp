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

Reads Reads::up_to(Observes level) {
  Reads reads;
  for (std::size_t i = 0; i < read_count; ++i) {
    if (const auto read = static_cast<Read>(i); level_of(read) <= level) reads.add(read);
  }
  return reads;
}

Reads& Reads::add(Read read) {
  bits_ |= bit(read);
  if (read > Read::view_order) bits_ |= bit(Read::view_order) | bit(Read::chains);
  return *this;
}

std::vector<Read> Reads::list() const {
  std::vector<Read> all;
  for (std::size_t i = 0; i < read_count; ++i) {
    if (const auto read = static_cast<Read>(i); has(read)) all.push_back(read);
  }
  return all;
}

Observes Reads::level() const { return bits_ == 0 ? Observes::outcomes : level_of(list().back()); }

}  // namespace beegees
