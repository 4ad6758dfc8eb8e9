#pragma once

#include "checker/nodes/coverage.hpp"
#include "checker/nodes/episode.hpp"
#include "checker/nodes/nearness.hpp"
#include "checker/nodes/plan.hpp"

namespace beegees::nodes {

/// Plays a random run of nodes: first its episodes, and then what follows GST.
class Scheduler {
 public:
  /// It starts every instance.
  Scheduler(const Scope& scope, std::uint64_t seed, Host& host, std::span<const Property> judged);

  const World& world() const { return world_; }
  /// Whether there can be no more episodes.
  bool is_over() const;
  /// Returns the coverage keys that are new to the run.
  Coverage::Keys play_episode(std::uint64_t seed);
  /// Until the honest replicas have all committed new blocks so many times, or fail to. Returns
  /// whether the faulty ones have had more to send than their bandwidth allows.
  bool play_after_gst(std::uint64_t seed, unsigned commits);

 private:
  void begin(Episode episode);
  void play_steps();
  bool deliver();
  bool time_out_any(bool is_hasty);
  void time_out(InstanceId id);
  void fire_if_impatient(InstanceId id);
  void send_request();
  void play(Step&& step);
  std::optional<std::size_t> draw_crash(const Step& step);
  void restart(InstanceId id);
  void send(Letter letter);

  const Scope& scope_;
  Random random_;
  World world_;
  Adversary adversary_{world_, random_, scope_.may_alter};
  Coverage coverage_{world_};
  NearnessMeter meter_{world_};
  std::optional<Episode> episode_;
  std::size_t restarts_left_ = scope_.restarts;
  Chance requests_ = Chance::never;  ///< That one comes when there is no mail.

  /// By instance: the letters that may reach it, and those that have.
  std::vector<std::deque<Letter>> inboxes_{2 * scope_.weights.size()};
  std::vector<Letters> delivered_{inboxes_.size()};
  /// The messages that each has had since it started, with the view that it was in.
  std::vector<DigestSet> heard_{inboxes_.size()};
  Letters held_;
  /// By instance: its view when the episode began, and the timers that it is still to fire at once.
  std::vector<std::pair<View, unsigned>> impatience_{inboxes_.size()};
  bool has_committed_ = false;  ///< Whether an honest replica has, in this episode.
};

}  // namespace beegees::nodes
