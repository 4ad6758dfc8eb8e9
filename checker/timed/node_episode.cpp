#include "checker/timed/node_episode.hpp"

#include <deque>
#include <set>
#include <unordered_map>

#include <fmt/format.h>

#include "checker/timed/meter.hpp"
#include "traces/input_error.hpp"

namespace beegees::timed {
namespace {

using nodes::InstanceId;

class NodeEpisode {
 public:
  NodeEpisode(nodes::Host& host, const Setup& setup, const Timing& timing, std::size_t requests,
              Random random)
      : host_(host),
        cluster_{setup, std::vector<std::uint64_t>(setup.config.replicas, 1)},
        timing_(timing),
        seed_(random.next()),
        meter_(requests, setup.honest().size()) {}

  Measurements play() && {
    host_.begin(cluster_);
    for (const ReplicaId id : cluster_.everyone() - cluster_.setup.crashed) running_.push_back(id);
    for (const ReplicaId id : cluster_.setup.byzantine) running_.push_back(cluster_.twin_of(id));
    for (const InstanceId id : running_) step(id, nodes::Start{id});
    const auto submit = [this](std::size_t request) {
      steps_in_view_ = 0;
      for (const InstanceId id : running_) step(id, nodes::Request{request + 1});
    };
    constexpr int patience = 200;  // in Δ, as for `progress`
    meter_.play(
        patience * timing_.max_delay, [this] { return now_; },
        std::bind_front(&NodeEpisode::advance, this), submit);
    return std::move(meter_.measured);
  }

 private:
  struct Broadcast {
    Time arrival;
    InstanceId origin;
    View view;
    nodes::Event receive;
    ReplicaSet to;
  };

  struct Instance : nodes::Standing {
    bool is_dead = false;
    std::size_t requests = 0;  ///< That it has committed.
    std::map<std::string, Time> timers{};
  };

  // At one instant, a message comes before a timer.
  bool advance(Time deadline) {
    // Only a storm of messages, or timers of no length, take so many steps.
    if (steps_in_view_ > 10'000 * running_.size() * running_.size()) return false;
    const Time timer = timers_.empty() ? never : std::get<Time>(*timers_.begin());
    const Time letter = mail_.empty() ? never : mail_.front().arrival;
    if (std::min(timer, letter) > deadline) return false;
    now_ = std::min(timer, letter);
    if (letter <= timer) {
      deliver(mail_.front());
      mail_.pop_front();
    } else {
      const auto [due, id, name] = *timers_.begin();
      cancel_timer(id, name);
      step(id, nodes::Expiry{name});
    }
    return true;
  }

  // In each view, a replica hears one of the twins of a Byzantine one.
  void deliver(const Broadcast& mail) {
    const bool is_twin = mail.origin != cluster_.replica_of(mail.origin);
    for (const InstanceId id : running_) {
      if (!mail.to.contains(cluster_.replica_of(id))) continue;
      if (!cluster_.is_byzantine(mail.origin) ||
          Random(seed_ + mail.view, id).flip(Chance::half) == is_twin)
        step(id, mail.receive);
    }
  }

  void step(InstanceId id, const nodes::Event& event) {
    Instance& self = instances_[id];
    if (self.is_dead) return;
    ++steps_in_view_;
    const nodes::Effects effects = host_.step(id, event);
    const bool is_honest = cluster_.is_honest(id);
    if (is_honest && std::holds_alternative<nodes::Expiry>(event) &&
        nodes::has_effect<nodes::Send>(effects)) {
      std::optional<Time>& first = meter_.record_of(self.view() + 1).first_timeout;
      first = first.value_or(now_);
      meter_.begin(self.view() + 1);
    }
    for (const nodes::Effect& effect : effects) {
      self.take(effect);
      std::visit([&](const auto& one) { take(id, one); }, effect);
    }
    if (!is_honest) return;
    meter_.begin(self.view());
    nodes::for_each_effect<nodes::Commit>(effects, [&](const auto& one) { count_commit(id, one); });
  }

  void take(InstanceId /*id*/, const auto& /*other_effect*/) {}

  void take(InstanceId id, const nodes::Send& send) {
    const ReplicaId sender = cluster_.replica_of(id);
    const View view = instances_[id].view();
    const ReplicaSet to = send.to.value_or(cluster_.everyone());
    mail_.push_back({now_ + timing_.delay, id, view, nodes::Receive{sender, send.message}, to});
    if (!cluster_.is_honest(id)) return;
    // What ends a view by timeout counts for the next, as a New-view does.
    const bool is_over = meter_.record_of(view + 1).first_timeout.has_value();
    Traffic& traffic = meter_.record_of(is_over ? view + 1 : view).traffic;
    const std::size_t copies = (to - ReplicaSet{sender}).size();
    traffic.words += copies * words_in(send.message);
    traffic.messages += copies;
  }

  void take(InstanceId id, const nodes::SetTimer& timer) {
    cancel_timer(id, timer.name);
    const Time due = now_ + timing_.max_delay * timer.after / nodes::max_delay;
    instances_[id].timers[timer.name] = due;
    timers_.emplace(due, id, timer.name);
  }

  void take(InstanceId id, const nodes::CancelTimer& timer) { cancel_timer(id, timer.name); }

  void take(InstanceId id, const nodes::Propose& proposal) {
    requests_in_.try_emplace(proposal.block, cluster_.is_honest(id) ? meter_.arrived() : 0);
    if (!cluster_.is_honest(id)) return;
    Meter::ViewRecord& record = meter_.record_of(proposal.view);
    record.proposed_at = record.proposed_at.value_or(now_);
    record.is_slow = record.first_timeout.has_value();
    meter_.begin(proposal.view + 1);
  }

  void take(InstanceId id, const nodes::Fail& fail) {
    instances_[id].is_dead = true;
    if (cluster_.is_honest(id))
      throw InputError(fmt::format("replica {} fails: {}. Use fuzz to get a trace", id, fail.why));
  }

  void cancel_timer(InstanceId id, const std::string& name) {
    if (const auto timer = instances_[id].timers.extract(name))
      timers_.erase({timer.mapped(), id, name});
  }

  void count_commit(InstanceId id, const nodes::Commit& commit) {
    if (requests_in_.empty())
      throw InputError("to be simulated, a node must report its blocks with `propose`");
    const bool is_counted = id == *cluster_.setup.honest().begin();
    if (is_counted) meter_.measured.blocks = instances_[id].height;
    for (std::size_t& next = instances_[id].requests; next < requests_in_[commit.block]; ++next) {
      if (is_counted) ++meter_.measured.requests;
      meter_.count_commit(next, instances_[id].view(), now_);
    }
  }

  nodes::Host& host_;
  const nodes::Cluster cluster_;
  const Timing& timing_;
  const std::uint64_t seed_;
  Meter meter_;
  Time now_{};
  std::size_t steps_in_view_ = 0;
  std::vector<InstanceId> running_;
  std::vector<Instance> instances_{2 * cluster_.replicas()};
  std::deque<Broadcast> mail_;  ///< Each takes δ, so they arrive in this order.
  std::set<std::tuple<Time, InstanceId, std::string>> timers_;
  /// By block, how many had arrived when it was first proposed.
  std::unordered_map<std::string, std::size_t> requests_in_;
};

}  // namespace

Measurements measure_node(nodes::Host& host, const Setup& setup, const Timing& timing,
                          std::size_t requests, Random random) {
  return NodeEpisode(host, setup, timing, requests, random).play();
}

}  // namespace beegees::timed
