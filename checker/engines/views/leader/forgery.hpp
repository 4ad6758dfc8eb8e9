#pragma once

#include "checker/engines/views/view_start.hpp"

namespace beegees {

/// A block of the view at hand, which is not in the tree yet.
struct CandidateBlock {
  Block block;
  BlockSummary summary;
  BlockMask uses = 0;  ///< Of `Snapshot::unseen`, in a Byzantine block.
};

/// The blocks that a Byzantine leader can make, but for those that another stands for. It puts
/// together New-views, parents and QCs from the signatures that exist, and the protocol's
/// `validate` judges the result.
std::vector<CandidateBlock> forge_blocks(const ViewStart& start);

}  // namespace beegees
