#pragma once

#include <list>

#include "checker/views/round.hpp"

namespace beegees {

/// Every way in which the next view can go, numbered in a fixed order: by leader and GST, then by
/// what the leader proposes, then by who gets what.
class Unfolding {
 public:
  /// There are several `sources` only before view 1, one per placement of the faulty replicas. They
  /// and `stop` must outlive the unfolding. Any member may throw `Stopped`.
  Unfolding(const Scope& scope, std::span<const Snapshot> sources, Purpose purpose,
            const StopSignal& stop);

  /// Goes through all the choices. Call it once, and before `round_at`.
  void evaluate(Expansion& out);

  /// The round of `choice`, standing at its combination until the next call.
  const Round& round_at(Choice choice);

 private:
  struct Deal {
    Round* round;
    const Offer* offer;
    Hand hand;
    std::uint64_t first_choice = 0;
  };

  void unfold(const Scene& scene, Round& round);
  void number_choices();

  Purpose purpose_;
  Scorecard card_;
  // Lists, because each of these refers to those above it.
  std::list<Scene> scenes_;
  std::list<Round> rounds_;
  std::list<Opening> openings_;
  std::list<Watch> watches_;
  std::list<Offer> offers_;
  std::vector<Deal> deals_;
  bool is_numbered_ = false;
  const Deal* current_deal_ = nullptr;
  std::uint64_t current_choice_ = 0;
};

}  // namespace beegees
