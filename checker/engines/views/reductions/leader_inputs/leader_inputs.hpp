#pragma once

// A running leader could get its messages in very many orders, but only the block that it proposes
// matters. Suppose that it proposes once, and from votes alone or from New-views alone. Then the
// search can give it the two kinds apart, and can stop at the proposal. No summary says who signed
// a QC, so one order of the votes will do.
//
// A BeeGees leader also keeps the promise `materializes-highest`. It waits for a quorum of
// New-views, builds on the first report of the top rank, and takes the highest QC that it can make.
// That allows two more savings.
//
// The order of New-views then matters only in a tie for the top rank. So each quorum of them is
// delivered once for each block that can win it, with that block's report first. Further New-views
// and the timer come in every order. But the search does not go on twice from the same set of
// New-views with its top-ranked reports in the same order.
//
// A Byzantine New-view need carry only one earlier vote, because the leader's QC uses the votes for
// only one block. Take the other votes away, and the leader ends up with the same QC. It does not
// propose sooner either, since fewer votes certify no more blocks. That one vote is worth sending
// only for a block above the QC of a report that can still win.

#include "checker/engines/views/leader/leader_search.hpp"

namespace beegees::leader_inputs {

/// The blocks that a Byzantine New-view has cause to report.
BlockMask possible_claims(const ExpansionContext& context);

/// The sets of earlier votes that are worth sending along with a claim.
std::vector<BlockMask> possible_earlier_votes(const ExpansionContext& context);

/// The outcomes of a `LeaderSearch`, found with fewer inputs where that is allowed.
LeaderOutcomes explore_leader(const ViewStart& start, const ViewMail& mail, bool wants_any);

}  // namespace beegees::leader_inputs
