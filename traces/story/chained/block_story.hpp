#pragma once

#include "traces/story/chained/step_story.hpp"
#include "traces/trace.hpp"

namespace beegees {

/// What the maker of a block could have known.
struct Circumstances {
  /// Its votes and New-views for the block's view. Null for a Byzantine replica.
  const std::vector<Message>* heard = nullptr;
  /// The highest block so far for which a quorum of the replicas that run the rules has voted.
  Block most_recent_quorum{};
  /// Without requests in the run, a batch only tells twins apart.
  bool has_requests = false;
  /// It reaches no replica, although the run goes on.
  bool is_lost = false;
};

/// The making of a block: what it is built of, what is wrong with it, and what it passes over.
Act proposal_of(const Trace& trace, const Block& block, const Circumstances& circumstances);

}  // namespace beegees
