#pragma once

// All that a property can observe of a run. A fact lives only for the call that reports it.

#include "core/events.hpp"
#include "core/traits.hpp"

namespace beegees {

/// A block was made, by anyone, whether or not it is valid or ever shown to a replica.
struct Proposed {
  const Block& block;
  bool by_honest_leader;
  bool after_gst;
};

/// An honest replica accepted a block and voted for it.
struct Voted {
  ReplicaId replica;
  const Block& block;
};

/// An honest replica added a block to its log. Ancestors come first.
struct Committed {
  ReplicaId replica;
  const Block& block;
  const Block& cause;  ///< The proposal that it was handling.
};

/// How an honest leader's view after GST can fail, although network and timers did their part.
enum class Stall { none, no_proposal, refused };

/// Every honest replica has voted in the view, given it up, or gone past it. Views end in order.
struct ViewEnded {
  View view;
  bool honest_after_gst;  ///< The view is after GST and its leader is honest.
  Stall stall;
  const ReplicaSet& honest;
};

// These have a namespace of their own, so that no name clashes with one in an existing program. For
// the same reason a handler gets them only if it names them, and not through `auto`.
namespace facts {

/// An honest replica sent a `Proposal`, a `Vote` or a `NewView`.
struct Sent {
  ReplicaId replica;
  const Message& message;
};

/// An honest replica's timer for `view` fired.
struct TimedOut {
  ReplicaId replica;
  View view;
};

/// A step changed an honest replica's `Sketch`, and this is the new one.
struct Sketched {
  ReplicaId replica;
  const Sketch& sketch;
};

/// A client gave an honest replica a request.
struct Submitted {
  ReplicaId replica;
  RequestId request;
};

/// A request entered an honest replica's log, with the commit of `block`.
struct Logged {
  ReplicaId replica;
  RequestId request;
  const Block& block;
};

}  // namespace facts

/// How much of a run a property says that it depends on. It need not say: `check` finds out, and
/// reports a property that depends on more than it said.
enum class Observes {
  /// Commits, the ends of views, and honest leaders' proposals after GST; it is told of no other
  /// proposal. Of blocks it asks only which extends which, and whether one is of the view at hand.
  /// It treats replicas and view numbers alike, and ignores `Committed::cause`. It does not count
  /// commits, so it does not mind missing a repeated one, that of an unremembered block on the way
  /// to a higher one, or that of a strict ancestor of every block that it remembers.
  outcomes,
  /// Also votes. Of a vote it asks only what the block's QC certifies, and it may compare the views
  /// of the blocks that it is told of.
  certificates,
  /// Every fact, and of blocks the view, parent, certified block, validity and rivals. It treats
  /// replicas alike.
  history,
  /// Anything, such as replica ids, batches and the voters in a QC.
  everything,
};

}  // namespace beegees
