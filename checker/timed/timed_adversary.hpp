#pragma once

#include <unordered_map>

#include "checker/adversary/adversary.hpp"
#include "checker/model/bounds.hpp"
#include "checker/timed/timed_world.hpp"

namespace beegees::timed {

/// A time from zero to `limit`. The two ends are where timers fail, so each has a third.
Time draw_time(Random& random, Time limit);

/// Faulty replicas and `views` leaders within the bounds, without GST. Where the policy leaves a
/// choice, a faulty leader is preferred with the chance `spite`, and otherwise all are equal.
Setup draw_setup(Random& random, const Bounds& bounds, View views, Chance spite = Chance::never);

/// How the Byzantine replicas lean in one run.
struct AdversaryConfig {
  Chance speaks = Chance::half;       ///< One of them sends a vote, a New-view or a wish.
  Chance reaches = Chance::half;      ///< A block or a wish is shown to a given replica.
  Chance fast_path = Chance::always;  ///< A leader builds on votes, and does not wait for timeouts.
  Chance haste = Chance::always;      ///< A leader makes a block, each time that it could.
  Leaning leaning{};
  Time lateness{};  ///< How long a message may be held back.
  std::size_t equivocations = 2;
  Time junk_interval = never;  ///< How often everyone gets messages that are of no use.
};

/// The Byzantine replicas of a timed run. They see each message as it is sent, and the fuzzer's
/// adversary makes up their answers. This class decides when those arrive, and where.
class TimedAdversary {
 public:
  /// All references must outlive it.
  TimedAdversary(TimedWorld& world, World& untimed, Random& random, const AdversaryConfig& config)
      : world_(world), untimed_(untimed), random_(random), config_(config) {}

  /// Call it once the untimed world has taken the step.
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
  void send_junk();
  bool forge(const Block& block);
  void lead(View view, Adversary::ViewChange path);
  void tell_leader(const Message& message);
  void tell_some(const Packet& packet);
  bool could_make_quorum(std::size_t senders) const;

  TimedWorld& world_;
  World& untimed_;
  Random& random_;
  AdversaryConfig config_;
  const ReplicaSet& byzantine_ = world_.setup().byzantine;
  Adversary adversary_{untimed_, random_, config_.leaning};
  std::unordered_map<View, Activity> activity_;
  Time next_junk_{};
};

}  // namespace beegees::timed
