#pragma once

#include "checker/model/model.hpp"

namespace beegees {

/// Ways in which a protocol is laxer than usual, and for which the engine widens its search or
/// withholds its "holds".
struct Laxity {
  bool reacts_again = false;       ///< A second proposal in one view can affect a replica.
  bool counts_repeats = false;     ///< A leader counts one sender twice.
  bool trusts_quorums = false;     ///< It accepts a QC or a New-view set that falls short.
  bool heeds_invalid = false;      ///< An invalid block can affect a replica or a valid block.
  bool votes_on_contents = false;  ///< A valid block's New-views can decide whether it gets a vote.
  /// A leader can act on mail for its view and then still vote in an earlier one, and the order of
  /// the two matters.
  bool leads_ahead = false;

  bool operator==(const Laxity&) const = default;
};

/// Tries the misbehaviour that the `views` engine would otherwise take to be futile, on a short
/// scripted run. Throws `InputError` if the protocol reacts in a way that the engine cannot cover.
Laxity test_premises(const Model& model, std::size_t replicas);

}  // namespace beegees
