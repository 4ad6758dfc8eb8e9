#pragma once

#include "core/block.hpp"
#include "core/config.hpp"

namespace beegees::parts {

/// The usual first check on a block: that its leader has signed it, and that its batch will do.
inline std::optional<Flaw> check_header(const Config& config, const BlockContent& block) {
  if (block.view == 0 || block.proposer != config.leader_of(block.view)) {
    return Flaw{Flaw::Part::header, "it is not signed by the leader of its view"};
  }
  if (!config.accepts(block.batch)) {
    return Flaw{Flaw::Part::header, "the application refuses its batch"};
  }
  return std::nullopt;
}

}  // namespace beegees::parts
