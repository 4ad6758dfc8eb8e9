#pragma once

#include "core/events.hpp"
#include "traces/setup.hpp"
#include "traces/twins/twins_file.hpp"

namespace beegees::twins {

/// Who leads each view of a scenario, and which messages get through. Views before the first
/// listed round have an honest leader and a perfect network, so that their blocks are certified.
class Schedule {
 public:
  /// Both must outlive the schedule.
  Schedule(const File& file, const Scenario& rounds) : file_(&file), rounds_(&rounds) {}

  View last_view() const { return rounds_->rbegin()->first; }
  Setup setup() const;
  bool leads(Instance instance, View view) const;
  bool carries(const Send& send, Instance from, Instance to) const;

 private:
  View first_view() const { return rounds_->begin()->first; }
  /// A replica that has no twin.
  ReplicaId stand_in_leader() const { return static_cast<ReplicaId>(file_->replicas - 1); }
  const Round* find(View view) const;

  const File* file_;
  const Scenario* rounds_;
};

}  // namespace beegees::twins
