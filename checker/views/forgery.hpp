#pragma once

#include "checker/views/opening.hpp"

namespace beegees {

/// A block of the view at hand, which is not in the tree yet.
struct Candidate {
  Block block;
  Summary summary;
};

/// The blocks that a Byzantine leader can make, one of each gist. It puts together New-views,
/// parents and QCs from the signatures that exist, and the protocol's `validate` judges the result.
std::vector<Candidate> forge_blocks(const Opening& opening);

}  // namespace beegees
