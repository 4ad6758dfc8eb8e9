#pragma once

#include <limits>
#include <map>
#include <set>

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
  /// If not, the state there may hold more unseen blocks than the views to come can use, or a
  /// replica is in the middle of a step.
  bool is_sure_to_be_stored() const;
  /// The keys of the state there and of those that can do all that it can: a search has one of
  /// them. `scope` differs from the constructor's in its bound at most.
  std::vector<Digest> keys(const Scope& scope) const;

 private:
  struct Step {
    ReplicaId replica;
    Actor after;
    Observations observations;
    /// The view of its event. It belongs to no later one, and to none before the replica's last.
    View view;
    bool is_restart;
    bool is_new_view;
  };

  /// How far the sorting of one replica's steps has got.
  struct Progress {
    View view = 1;
    Sketch sketch{};
    std::vector<Step> waiting{};  ///< For the next thing that it signs, which limits their view.
  };

  void sort_in(const Input& input);
  void settle(Progress& progress, View limit);

  ScheduledView next_turn() const;
  void propose(const Block& block);
  void apply(const Step& step);
  void time_out(ReplicaId replica, View view);
  void tell(const Observations& observations);

  const Scope& scope_;
  World world_;
  std::multimap<View, Step> steps_;
  std::vector<Progress> progress_{scope_.bounds.replicas};
  /// From this view on, the search has the run only in an order that shows other states.
  View first_unsorted_ = std::numeric_limits<View>::max();
  /// A replica signed in such a view and in a later one in one step, so it has no state in between.
  std::set<View> unended_;
  Snapshot snapshot_{Snapshot::initial(scope_, world_.setup())};
  Scorecard card_{scope_.model, scope_.bounds.replicas};
};

}  // namespace beegees
