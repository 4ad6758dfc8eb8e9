#pragma once

#include "checker/fuzz/adversary.hpp"
#include "checker/timed/draw.hpp"
#include "checker/timed/referee.hpp"
#include "checker/timed/timed_world.hpp"

namespace beegees::timed {

/// How the Byzantine replicas lean in one run.
struct Tactics {
  Chance speaks = Chance::half;       ///< One of them sends a vote, a New-view or a wish.
  Chance reaches = Chance::half;      ///< A block or a wish is shown to a given replica.
  Chance fast_path = Chance::always;  ///< A leader builds on votes, and does not wait for timeouts.
  Chance haste = Chance::always;      ///< A leader makes a block, each time that it could.
  Chance cheating = Chance::never;    ///< It tries a block that correct rules would refuse.
  Time lateness{};                    ///< How long a message may be held back.
  std::size_t equivocations = 2;
};

/// The Byzantine replicas of a timed run. They see each message as it is sent, and the fuzzer's
/// adversary makes up their answers. This class decides when those arrive, and where.
class Conspiracy {
 public:
  /// All references must outlive it.
  Conspiracy(TimedWorld& world, Referee& referee, Dice& dice, const Tactics& tactics);

  /// Call it once the referee has seen the step.
  void react(const Event& event, const Effects& effects);

 private:
  /// What has been sent for one view.
  struct Activity {
    std::size_t votes = 0;
    std::size_t new_views = 0;
    std::size_t forged = 0;
  };

  void on_vote(View view);
  void on_new_view(View view);
  void lead(View view, fuzzing::Adversary::Path path);
  void tell_leader(const Message& message);
  void tell_some(const Packet& packet);
  Activity& activity_of(View view);
  bool could_make_quorum(std::size_t senders) const;

  TimedWorld& world_;
  Referee& referee_;
  Dice& dice_;
  Tactics tactics_;
  const ReplicaSet& byzantine_;
  fuzzing::Adversary adversary_;
  std::vector<Activity> activity_;  // by view
};

}  // namespace beegees::timed
