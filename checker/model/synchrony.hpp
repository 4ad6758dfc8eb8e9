#pragma once

#include <boost/container/flat_map.hpp>

#include "checker/model/actor.hpp"
#include "checker/model/shown_certificates.hpp"
#include "properties/facts.hpp"
#include "properties/run.hpp"

namespace beegees {

/// Why the model forbids an action, or nothing. The text is a string literal.
using Objection = std::optional<std::string_view>;

/// What GST guarantees, as limits on deliveries and timers; docs/reference/model.md states them. It
/// also knows when a view has ended. "Guaranteed" views are those after GST with an honest leader.
///
/// Whether an input may come never depends on what the replica would do with it.
class Synchrony {
 public:
  Synchrony(const Protocol& protocol, const Setup& setup);

  /// `actors` is indexed by replica id.
  Objection objection(const Setup& setup, std::span<const Actor> actors, const Input& input) const;

  /// Call it before the replica's step, and `record_effects` after.
  void record_input(const Setup& setup, std::span<const Actor> actors, const Input& input);
  void record_effects(const Setup& setup, std::span<const Actor> actors, const Input& input,
                      const Effects& effects);

  /// Whether a synchronizer stands in front of each replica, and hands it proposals in order.
  bool keeps_order() const { return keeps_order_; }
  /// The last view in which `replica` has voted, timed out, or got a guaranteed proposal, short of
  /// any whose proposal it is still owed.
  View passed(ReplicaId replica) const { return passed_[replica]; }
  /// The last view that every honest replica has passed. It stays below `view_cut_short`.
  View ended() const;
  /// A guaranteed view that timeouts took a replica out of before the proposal came. No timer fires
  /// so early in a real network, so from there on the run shows nothing about liveness.
  std::optional<View> view_cut_short() const { return view_cut_short_; }
  Stall stall(View view) const { return progress_of(view).stall; }
  /// Whether `replica` can time out in `view` only if an honest leader has failed to propose.
  bool is_stall(const Setup& setup, ReplicaId replica, View view) const {
    return setup.honest_after_gst(view) && (passed_[replica] < view || is_calm(setup, view + 1));
  }

  void hash(Hasher& hasher) const;

 private:
  /// How far a guaranteed view has got.
  struct GuaranteedView {
    ReplicaSet votes_heard{};
    ReplicaSet new_views_heard{};
    bool proposed = false;
    Stall stall = Stall::none;
  };

  /// What has reached a replica from beyond the view that it is to pass next.
  struct Overtaking {
    ShownCertificates shown;
    View timeout = 0;            ///< The last view that it has seen a running replica give up.
    SmallVector<View> passed{};  ///< In ascending order.
  };

  /// What has become of the input at hand, as far as that is known before the step.
  struct Before {
    View view_timer = 0;
    bool times_out = false;
  };

  const GuaranteedView& progress_of(View view) const;
  GuaranteedView& progress_of(View view) { return progress_[view]; }
  Overtaking& overtaking_of(ReplicaId replica);
  std::span<const View> passed_early(ReplicaId replica) const;
  bool is_calm(const Setup& setup, View view) const;
  bool has_heard_everyone(const Setup& setup, View view) const;
  bool is_stuck(const Setup& setup, std::span<const Actor> actors, View view) const;
  bool awaits_proposal_before(const Setup& setup, ReplicaId replica, View view) const;
  Objection timer_objection(const Setup& setup, std::span<const Actor> actors, ReplicaId replica,
                            const Timer& timer) const;
  Objection restart_objection(const Setup& setup, ReplicaId replica) const;
  void record_overtaking(const Setup& setup, const Input& input);
  void record_timeout(const Setup& setup, std::span<const Actor> actors, ReplicaId replica,
                      View view);
  void record_proposal(const Setup& setup, ReplicaId replica, const Block& block);
  void pass(const Setup& setup, ReplicaId replica, View view);
  void pass_all_through(const Setup& setup, ReplicaId replica, View view);

  ReplicaSet honest_;
  std::size_t quorum_;
  bool keeps_order_;
  SmallVector<View, 8> passed_;
  boost::container::flat_map<View, GuaranteedView> progress_;
  std::map<ReplicaId, Overtaking> overtakings_;
  std::optional<View> view_cut_short_;
  Before before_;
};

}  // namespace beegees
