#pragma once

#include "checker/model/actor.hpp"
#include "properties/facts.hpp"
#include "properties/run.hpp"

namespace beegees {

/// Why the model forbids an action, or nothing. The text is a string literal.
using Objection = std::optional<std::string_view>;

/// What GST guarantees, as limits on deliveries and timers; docs/reference/model.md states them. It
/// also knows when a view has ended. "Guaranteed" views are those after GST with an honest leader.
class Synchrony {
 public:
  explicit Synchrony(const Setup& setup);

  /// `actors` is indexed by replica id.
  Objection objection(const Setup& setup, std::span<const Actor> actors, const Input& input) const;

  /// Call it after the replica's step. `had_moved_on` is whether the input is a block that has a
  /// QC, and whose view the replica had left. Then it owes no vote.
  void record(const Setup& setup, std::span<const Actor> actors, const Input& input,
              const Effects& effects, bool had_moved_on);
  /// The replica is owed again the mail that it has lost.
  void record_restart(const Setup& setup, ReplicaId replica);

  /// The last view in which `replica` has voted, timed out, or got a guaranteed proposal.
  View passed(ReplicaId replica) const { return passed_[replica]; }
  /// The first guaranteed view before `view` whose proposal is on its way to `replica`.
  std::optional<View> awaited_before(const Setup& setup, ReplicaId replica, View view) const;
  /// The last view that every honest replica has passed.
  View ended() const;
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

  const GuaranteedView& progress_of(View view) const;
  GuaranteedView& progress_of(View view);
  bool is_calm(const Setup& setup, View view) const;
  bool has_heard_everyone(const Setup& setup, View view) const;
  bool is_stuck(const Setup& setup, std::span<const Actor> actors, View view) const;
  Objection timer_objection(const Setup& setup, std::span<const Actor> actors, ReplicaId replica,
                            const Timer& timer) const;
  Objection restart_objection(const Setup& setup, ReplicaId replica) const;
  void record_timeout(const Setup& setup, std::span<const Actor> actors, ReplicaId replica,
                      View view);
  void record_proposal(const Setup& setup, ReplicaId replica, const Block& block, bool is_excused);

  ReplicaSet honest_;
  SmallVector<View, 8> passed_;
  std::vector<GuaranteedView> progress_;  // by view
};

}  // namespace beegees
