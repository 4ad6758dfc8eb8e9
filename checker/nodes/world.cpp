#include "checker/nodes/world.hpp"

#include <ranges>

#include <fmt/format.h>

#include "checker/support/invariant.hpp"
#include "traces/io/text.hpp"

namespace beegees::nodes {
namespace {

/// After GST, every honest replica gets a new request so often. The manual states the same figure.
constexpr Time time_between_requests = 10 * max_delay;

bool is_seen_by_others(const Effect& effect) {
  return std::holds_alternative<Send>(effect) || std::holds_alternative<Commit>(effect) ||
         std::holds_alternative<Propose>(effect) || std::holds_alternative<Fail>(effect);
}

}  // namespace

World::World(Cluster cluster, Host& host, std::span<const Property> judged)
    : host_(host),
      run_{std::move(cluster)},
      monitor_(run_.cluster, judged),
      instances_(2 * run_.cluster.replicas()) {
  for (const ReplicaId replica : run_.cluster.everyone()) ids_.push_back(replica);
  for (const ReplicaId replica : run_.cluster.setup.byzantine)
    ids_.push_back(run_.cluster.twin_of(replica));
  constexpr std::size_t usual_steps = 2048;
  run_.steps.reserve(usual_steps);
  host_.begin(run_.cluster);
}

std::optional<std::string> World::objection(const Step& step) const {
  if (auto objection = objection_to_waiting(step.time)) return objection;
  const ReplicaId replica = cluster().replica_of(step.instance);
  if (step.instance != replica && !cluster().is_byzantine(replica))
    return fmt::format("replica {} is not Byzantine, so it has no twin", replica);
  if (run_.gst && cluster().is_honest(replica) && (step.get<Start>() || step.crashes_after))
    return "no honest replica crashes or restarts after GST";
  if (step.get<Start>()) return std::nullopt;

  const Instance& instance = instances_[step.instance];
  if (!instance.is_up) return fmt::format("replica {} is not running", replica);
  if (const auto* receive = step.get<Receive>()) return objection_to(*receive, replica);
  const auto* expiry = step.get<Expiry>();
  if (expiry == nullptr) return std::nullopt;
  const auto timer = instance.timers.find(expiry->timer);
  if (timer == instance.timers.end())
    return fmt::format("the timer {} is not set", in_quotes(expiry->timer));
  // A Byzantine replica's clock may run as fast as it likes.
  if (timer->second > step.time && !cluster().is_byzantine(replica))
    return fmt::format("the timer {} is not due before {}", in_quotes(timer->first), timer->second);
  for (const auto& [other, due] : instance.timers) {
    if (due < timer->second) return fmt::format("the timer {} fires first", in_quotes(other));
  }
  return std::nullopt;
}

std::optional<std::string> World::objection_to(const Receive& receive, ReplicaId receiver) const {
  if (marks_signatures() && cluster().is_byzantine(receive.from)) {
    const auto forgery = signatures_.forgery_in(receive.message);
    return forgery ? std::optional("the message is forged: " + *forgery) : std::nullopt;
  }
  const ReplicaSet* sent = sent_.find(digest_of(receive.from, receive.message));
  if (sent != nullptr && sent->contains(receiver)) return std::nullopt;
  return fmt::format("replica {} has not sent that message to replica {}", receive.from, receiver);
}

std::optional<std::string> World::objection_to_waiting(Time time) const {
  if (time < now()) return "time runs backwards";
  if (time == now()) return std::nullopt;
  const std::optional<Step> owed = next_owed();
  if (!owed || owed->time >= time) return std::nullopt;
  const char* what = owed->get<Receive>() ? "message" : owed->get<Expiry>() ? "timer" : "request";
  return fmt::format("after GST, replica {} is owed a {} by time {}", owed->instance, what,
                     owed->time);
}

std::optional<std::string> World::objection_to_gst(Time time) const {
  if (time <= now() && !run_.steps.empty()) return "time runs backwards";
  for (const ReplicaId replica : cluster().setup.honest()) {
    if (!instances_[replica].is_up) return fmt::format("replica {} is not running at GST", replica);
  }
  return std::nullopt;
}

void World::answer(Step& step) {
  ensure(!objection(step), "only legal steps are played");
  if (auto* start = std::get_if<Start>(&step.event)) start->disk = instances_[step.instance].disk;
  step.effects = host_.step(step.instance, step.event);
  // No crash can hide a death, and nothing comes after one.
  const auto is_death = [](const Effect& effect) { return std::holds_alternative<Fail>(effect); };
  if (const auto death = std::ranges::find_if(step.effects, is_death);
      death != step.effects.end()) {
    step.effects.erase(death + 1, step.effects.end());
    step.crashes_after.reset();
  }
}

void World::play(Step&& step) {
  answer(step);
  apply(std::move(step));
}

const Step& World::apply(Step&& step) {
  wait_until(step.time);
  take_event(step);
  Instance& self = instances_[step.instance];
  for (const Effect& effect : step.done()) {
    self.take(effect);
    if (const auto* send = std::get_if<Send>(&effect))
      take_send(cluster().replica_of(step.instance), *send);
    if (const auto* timer = std::get_if<SetTimer>(&effect))
      self.timers[timer->name] = step.time + timer->after;
    if (const auto* timer = std::get_if<CancelTimer>(&effect)) self.timers.erase(timer->name);
    if (std::holds_alternative<Fail>(effect)) self.is_up = false;
  }
  if (step.crashes_after) self.is_up = false;
  if (!self.is_up) self.timers.clear();
  monitor_.observe(step, self.view());
  return run_.steps.emplace_back(std::move(step));
}

void World::take_event(const Step& step) {
  Instance& self = instances_[step.instance];
  const auto settle = [&](std::deque<Step>& owed, const auto& is_it) {
    const auto found = std::ranges::find_if(
        owed, [&](const Step& one) { return one.instance == step.instance && is_it(one); });
    if (found != owed.end()) owed.erase(found);
  };
  const Overloaded take{[&](const Start& /*start*/) {
                          self.is_up = true;
                          self.timers.clear();
                        },
                        [&](const Receive& receive) {
                          settle(owed_mail_, [&](const Step& one) {
                            const Receive& owed = *one.get<Receive>();
                            return owed.from == receive.from && owed.message == receive.message;
                          });
                        },
                        [&](const Expiry& expiry) { self.timers.erase(expiry.timer); },
                        [&](const Request& request) {
                          last_request_ = std::max(last_request_, request.id);
                          settle(owed_requests_, [&](const Step& one) {
                            return one.get<Request>()->id == request.id;
                          });
                          if (run_.gst && owed_requests_.empty())
                            owe_requests(step.time + time_between_requests);
                        }};
  std::visit(take, step.event);
}

void World::take_send(ReplicaId sender, const Send& send) {
  const ReplicaSet receivers = send.to ? *send.to : cluster().everyone();
  sent_[digest_of(sender, send.message)] |= receivers;
  if (!cluster().is_byzantine(sender)) signatures_.add(send.message);
  if (!run_.gst || !cluster().is_honest(sender)) return;
  for (const ReplicaId receiver : receivers) {
    if (!cluster().is_honest(receiver)) continue;
    owed_mail_.push_back(
        {now() + max_delay, receiver, Receive{sender, send.message}, send.caption});
  }
}

void World::owe_requests(Time time) {
  const Request request{new_request()};
  for (const ReplicaId replica : cluster().setup.honest())
    owed_requests_.push_back({time, replica, request});
}

void World::wait_until(Time time) {
  run_.end = time;
  monitor_.observe_time(time);
}

bool World::outwaits_progress(const std::optional<Step>& next) {
  const Time deadline = monitor_.deadline().value();
  if (next && next->time <= deadline) return false;
  wait_until(deadline + 1);
  return true;
}

void World::begin_gst(Time time) {
  ensure(!objection_to_gst(time), "GST finds every honest replica running");
  run_.gst = run_.end = time;
  monitor_.observe_gst(time);
  owe_requests(time + max_delay);
}

void World::crash_in_last_step(InstanceId id) {
  const auto is_own = [id](const Step& step) { return step.instance == id; };
  auto own_steps = run_.steps | std::views::reverse | std::views::filter(is_own);
  Step& last = own_steps.front();
  const auto seen = std::find_if(last.effects.rbegin(), last.effects.rend(), is_seen_by_others);
  last.crashes_after = static_cast<std::size_t>(last.effects.rend() - seen);

  Instance& self = instances_[id] = {};
  for (const Step& step : run_.steps | std::views::filter(is_own)) {
    for (const Effect& effect : step.done()) self.take(effect);
  }
}

std::optional<Step> World::next_expiry(InstanceId id) const {
  const auto& timers = instances_[id].timers;
  const auto first =
      std::ranges::min_element(timers, {}, [](const auto& one) { return one.second; });
  if (first == timers.end()) return std::nullopt;
  return Step{std::max(first->second, now()), id, Expiry{first->first}};
}

// At one instant, a message comes before a timer.
std::optional<Step> World::next_owed() const {
  if (!run_.gst) return std::nullopt;
  const Step* first = nullptr;
  for (const std::deque<Step>* owed : {&owed_mail_, &owed_requests_}) {
    const auto is_up = [&](const Step& step) { return instances_[step.instance].is_up; };
    const auto next = std::ranges::find_if(*owed, is_up);
    if (next != owed->end() && (first == nullptr || next->time < first->time)) first = &*next;
  }
  Time earliest = first != nullptr ? first->time : std::numeric_limits<Time>::max();
  std::optional<ReplicaId> expiring;
  for (const ReplicaId replica : cluster().setup.honest()) {
    for (const auto& [name, due] : instances_[replica].timers) {
      if (std::max(due, now()) >= earliest) continue;
      earliest = std::max(due, now());
      expiring = replica;
    }
  }
  if (expiring) return next_expiry(*expiring);
  return first != nullptr ? std::optional(*first) : std::nullopt;
}

// A replica that has forgotten its proposal should not make the same one again by luck.
Step World::start_of(InstanceId id) const {
  const auto starts = std::ranges::count_if(
      run_.steps, [id](const Step& step) { return step.instance == id && step.get<Start>(); });
  const std::size_t seed = id + instances_.size() * static_cast<std::size_t>(starts);
  return {now(), id, Start{static_cast<std::uint32_t>(seed)}};
}

}  // namespace beegees::nodes
