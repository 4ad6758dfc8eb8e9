#include "checker/timed/meter.hpp"

namespace beegees::timed {
namespace {

std::uint64_t microseconds_in(Time time) { return static_cast<std::uint64_t>(time.count()); }

}  // namespace

Meter::ViewRecord& Meter::record_of(View view) { return records_[view]; }

void Meter::count_commit(std::size_t request, View view, Time now) {
  PendingRequest& sample = pending_[request];
  sample.committed_in = std::max({sample.committed_in, sample.arrived_in, view});
  if (++sample.commits < honest_replicas_) return;
  measured.latency_views.add(sample.committed_in - sample.arrived_in + 1);
  measured.latency_time.add(microseconds_in(now - sample.arrived_at));
}

bool Meter::is_over() {
  while (oldest_waiting_ < pending_.size() && pending_[oldest_waiting_].commits == honest_replicas_)
    ++oldest_waiting_;
  if (oldest_waiting_ == pending_.size()) return pending_.size() == requests_;
  return view_ - pending_[oldest_waiting_].arrived_in > longest_wait;
}

// Traffic for the current view is not complete, so it is left out.
void Meter::sum_up(Time now) {
  std::uint64_t failed_views = view_ - 1;
  for (const auto& [view, record] : records_) {
    if (view == 0 || view >= view_) continue;
    --failed_views;
    if (!record.proposed_at) {
      measured.failed += record.traffic;
      continue;
    }
    (record.is_slow ? measured.slow : measured.fast) += record.traffic;
    if (const auto before = records_.find(view - 1);
        before != records_.end() && before->second.proposed_at)
      measured.handover_time.add(
          microseconds_in(*record.proposed_at - *before->second.proposed_at));
    if (record.is_slow && record.first_timeout)
      measured.recovery_time.add(microseconds_in(*record.proposed_at - *record.first_timeout));
  }
  measured.failed.views += failed_views;
  measured.uncommitted = requests_ - measured.latency_views.samples();
  measured.simulated_seconds = std::chrono::duration<double>(now).count();
}

}  // namespace beegees::timed
