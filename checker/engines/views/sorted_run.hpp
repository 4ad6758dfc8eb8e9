#pragma once

#include <map>

#include "checker/engines/views/observation.hpp"
#include "checker/engines/views/snapshot.hpp"
#include "checker/model/world.hpp"

namespace beegees {

/// A message-level run, sorted into views. Its states are read off a plain `World`, with no help
/// from the search, so they can show what the search has missed.
class SortedRun {
 public:
  SortedRun(const Scope& scope, const Run& run);

  /// Goes to the end of the next view. Returns false if there is none that a search must reach.
  bool advance();
  View view() const { return snapshot_.turn.view; }
  /// If not, the state there may hold more unseen blocks than the views to come can use.
  bool is_sure_to_be_stored() const;
  /// The key of the state there. `scope` differs from the constructor's in its bound at most.
  Digest key(const Scope& scope) const;

 private:
  struct Step {
    ReplicaId replica;
    Node after;
    Observations observations;
  };

  ScheduledView next_turn() const;
  void propose(const Block& block);
  void apply(const Step& step);
  void time_out(ReplicaId replica, View view);
  void tell(const Observations& observations);

  const Scope& scope_;
  World world_;
  std::multimap<View, Step> steps_;
  Snapshot snapshot_{Snapshot::initial(scope_, world_.setup())};
  Scorecard card_{scope_.model, scope_.bounds.replicas};
};

}  // namespace beegees
