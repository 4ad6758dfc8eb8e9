#pragma once

#include <deque>

#include "checker/nodes/host.hpp"
#include "checker/nodes/monitor.hpp"
#include "checker/nodes/signatures.hpp"

namespace beegees::nodes {

/// Plays one run of nodes. It alone decides which steps are legal, and never asks the node.
///
/// Before GST, mail may be lost, late or repeated, a timer may be late, and an instance may crash.
/// After it, honest replicas get each other's new mail within Δ, their timers are on time, and
/// clients send them requests.
class World {
 public:
  struct Instance : Standing {
    bool is_up = false;
    std::map<std::string, Time> timers{};  ///< When each is due.
  };

  /// Of the program's own properties, only those that are `judged` see the run.
  World(Cluster cluster, Host& host, std::span<const Property> judged = {});
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  const Run& run() const { return run_; }
  const Cluster& cluster() const { return run_.cluster; }
  const Monitor& monitor() const { return monitor_; }
  const Signatures& signatures() const { return signatures_; }
  bool marks_signatures() const { return host_.hello().marks_signatures; }
  Time now() const { return run_.end; }
  bool is_too_long() const { return run_.steps.size() >= max_run_steps; }
  /// Those that may run: one for each replica, and then the twins.
  const std::vector<InstanceId>& instance_ids() const { return ids_; }
  const Instance& instance(InstanceId id) const { return instances_[id]; }
  /// An id that no client has used.
  std::uint64_t new_request() { return ++last_request_; }

  /// Why the step's event cannot happen at its time, or nothing. Its effects do not matter.
  std::optional<std::string> objection(const Step& step) const;
  /// Why the clock cannot go on to `time`.
  std::optional<std::string> objection_to_waiting(Time time) const;
  std::optional<std::string> objection_to_gst(Time time) const;

  /// Has the node answer a legal step. Only a crash may be decided before `apply` takes it.
  void answer(Step& step);
  const Step& apply(Step&& step);
  /// Both at once.
  void play(Step&& step);
  void wait_until(Time time);
  /// If the commits that `progress` waits for are due before the `next` step, it lets them be late.
  bool outwaits_progress(const std::optional<Step>& next);
  void begin_gst(Time time);
  /// Makes the instance have crashed in its last step, just after the last effect that others could
  /// see. Nobody can tell that from a crash that was decided then.
  void crash_in_last_step(InstanceId id);

  /// The step in which the instance's next timer fires, as soon as it may.
  std::optional<Step> next_expiry(InstanceId id) const;
  /// The first step that the guarantees of GST call for, at its last instant.
  std::optional<Step> next_owed() const;
  Step start_of(InstanceId id) const;

 private:
  std::optional<std::string> objection_to(const Receive& receive, ReplicaId receiver) const;
  void take_event(const Step& step);
  void take_send(ReplicaId sender, const Send& send);
  void owe_requests(Time time);

  Host& host_;
  Run run_;
  Monitor monitor_;
  Signatures signatures_{run_.cluster};
  std::vector<InstanceId> ids_;
  std::vector<Instance> instances_;
  /// By sender and message, those that it was sent to.
  DigestMap<ReplicaSet> sent_;
  /// Each in the order of its last instants.
  std::deque<Step> owed_mail_;
  std::deque<Step> owed_requests_;
  std::uint64_t last_request_ = 0;
};

}  // namespace beegees::nodes
