#include "checker/timed/episode.hpp"

#include <algorithm>

namespace beegees::timed {
namespace {

// The adversary tells its blocks apart by small request ids.
constexpr RequestId first_request = 1000;

std::uint64_t microseconds_in(Time time) { return static_cast<std::uint64_t>(time.count()); }

}  // namespace

Episode::Episode(const Model& model, const Setup& setup, const Timing& timing, std::size_t requests,
                 Random random, bool keep_run)
    : protocol_(*model.protocol),
      requests_(requests),
      random_(random),
      world_(protocol_, setup, timing, *this) {
  if (keep_run || !setup.byzantine.empty()) {
    untimed_.emplace(model, setup, keep_run ? &recorder_ : nullptr);
    adversary_.emplace(world_, *untimed_, random_, AdversaryConfig{.lateness = timing.delay});
  }
  for (const ReplicaId replica : setup.crashed) {
    world_.crash(replica);
    if (untimed_) untimed_->apply(Crash{replica});
  }
  play();
  sum_up();
}

void Episode::play() {
  world_.start();
  Time deadline = world_.timing().patience();
  for (View served = 1; !is_over();) {
    if (current_view_ > served) {
      served = current_view_;
      deadline = world_.now() + world_.timing().patience();
      if (samples_.size() == requests_) continue;
      samples_.push_back({current_view_, world_.now()});
      world_.submit(first_request + samples_.size() - 1);
    } else if (!world_.advance(deadline)) {
      return;
    }
  }
}

bool Episode::is_over() {
  while (oldest_waiting_ < samples_.size() && samples_[oldest_waiting_].commits == honest_count_) {
    ++oldest_waiting_;
  }
  if (oldest_waiting_ == samples_.size()) return samples_.size() == requests_;
  return current_view_ > samples_[oldest_waiting_].arrived_in + longest_wait;
}

void Episode::observe(ReplicaId replica, const Event& event, const Effects& effects) {
  if (untimed_) {
    untimed_->apply(Input{replica, event});
    adversary_->react(event, effects);
  }
  for (const Effect& effect : effects) {
    if (const auto* send = std::get_if<Send>(&effect)) note_send(replica, event, *send);
    if (const auto* commit = std::get_if<Commit>(&effect)) note_commit(replica, event, *commit);
  }
}

void Episode::transmit(ReplicaId /*from*/, const ReplicaSet& to, const Packet& packet) {
  if (const auto* wish = std::get_if<Wish>(packet.get())) {
    record_of(wish->view).traffic.synchronizer += Words::all(to.size() - 1);
  }
  world_.post(world_.timing().delay, to, packet);
}

void Episode::note_send(ReplicaId replica, const Event& cause, const Send& send) {
  const Config& config = world_.setup().config;
  const View view = view_of(send.message);
  ViewRecord& record = record_of(view);
  const Words words = words_in(protocol_, config, send.message);
  const std::size_t to_leader = config.leader_of(view) == replica ? 0 : 1;
  const std::size_t to_others = send.to == Send::To::everyone ? config.replicas - 1 - to_leader : 0;

  if (sender_of(send.message) != replica ||
      (is_view_timer(cause) && std::holds_alternative<Proposal>(send.message))) {
    record.traffic.synchronizer += (to_leader + to_others) * words;
    return;
  }
  if (std::holds_alternative<Proposal>(send.message)) {
    record.traffic.words += (to_leader + to_others) * words;
    record.proposed_at = world_.now();
    record.is_slow = std::holds_alternative<NewView>(cause) || std::holds_alternative<Timer>(cause);
    current_view_ = std::max(current_view_, view + 1);
    return;
  }
  record.traffic.words += to_leader * words;
  record.traffic.synchronizer += to_others * words;
  current_view_ = std::max(current_view_, view);
  if (const auto* new_view = std::get_if<NewView>(&send.message)) {
    record.traffic.earlier_votes += to_leader * new_view->earlier_votes.size();
    if (!record.first_timeout) record.first_timeout = world_.now();
  }
}

void Episode::note_commit(ReplicaId replica, const Event& cause, const Commit& commit) {
  const bool is_counted = replica == *honest_.begin();
  if (is_counted) ++measured_.blocks;
  const auto* proposal = std::get_if<Proposal>(&cause);
  const View view = proposal != nullptr ? proposal->block.view() : current_view_;
  for (const RequestId request : commit.requests) {
    if (request < first_request) continue;
    if (is_counted) ++measured_.requests;
    PendingRequest& sample = samples_[request - first_request];
    sample.committed_in = std::max(sample.committed_in, view);
    if (++sample.commits < honest_count_) continue;
    measured_.latency_views.add(sample.committed_in - sample.arrived_in + 1);
    measured_.latency_time.add(microseconds_in(world_.now() - sample.arrived_at));
  }
}

// Traffic for the current view is not complete, so it is left out.
void Episode::sum_up() {
  for (View view = 1; view < std::min<std::size_t>(current_view_, records_.size()); ++view) {
    const ViewRecord& record = records_[view];
    if (!record.proposed_at) {
      measured_.failed += record.traffic;
      continue;
    }
    (record.is_slow ? measured_.slow : measured_.fast) += record.traffic;
    if (const std::optional<Time>& before = records_[view - 1].proposed_at) {
      measured_.handover_time.add(microseconds_in(*record.proposed_at - *before));
    }
    if (record.is_slow && record.first_timeout) {
      measured_.recovery_time.add(microseconds_in(*record.proposed_at - *record.first_timeout));
    }
  }
  measured_.uncommitted = requests_ - measured_.latency_views.samples();
  measured_.simulated_seconds = std::chrono::duration<double>(world_.now()).count();
}

Episode::ViewRecord& Episode::record_of(View view) {
  if (view >= records_.size()) records_.resize(std::size_t{view} + 1);
  return records_[view];
}

}  // namespace beegees::timed
