#include "checker/timed/timed_world.hpp"

#include <algorithm>

namespace beegees::timed {

TimedWorld::TimedWorld(const Protocol& protocol, Setup setup, const Timing& timing,
                       Environment& environment)
    : protocol_(&protocol),
      setup_(std::move(setup)),
      timing_(timing),
      environment_(&environment),
      everyone_(ReplicaSet::range(0, setup_.config.replicas)),
      live_(setup_.running()) {
  if (!synchronizes_own_views(protocol, setup_.config.replicas))
    synchronizer_ = {timing.ancestors_first};
  hosts_.reserve(setup_.config.replicas);
  for (const ReplicaId id : everyone_) {
    hosts_.push_back({Actor(protocol, id), synchronizer::Synchronizer::initial(setup_.config, id)});
  }
}

void TimedWorld::start() {
  for (const ReplicaId replica : live_) {
    step_synchronizer(replica, synchronizer::Start{});
    step_replica(replica, Start{});
  }
}

bool TimedWorld::advance(Time deadline) {
  if (queue_.empty() || queue_.top().at > deadline) return false;
  const Entry entry = queue_.top();
  queue_.pop();
  now_ = entry.at;
  if (const auto* arrival = std::get_if<Arrival>(&entry.event)) {
    deliver(*arrival);
  } else if (const auto* timeout = std::get_if<LeaderTimeout>(&entry.event)) {
    expire(timeout->replica, timeout->timer);
  } else if (const ReplicaId replica = std::get<Alarm>(entry.event).replica;
             live_.contains(replica) && hosts_[replica].alarm == entry.order) {
    ring(replica);
  }
  return true;
}

void TimedWorld::ring(ReplicaId replica) {
  if (synchronizer_) return step_synchronizer(replica, synchronizer::Alarm{});
  expire(replica, {Timer::Kind::view, hosts_[replica].actor.view_timer()});
}

void TimedWorld::post(Time delay, const ReplicaSet& to, Packet packet) {
  const ReplicaSet listeners = to & live_;
  if (!listeners.empty()) schedule(delay, Arrival{listeners, std::move(packet)});
}

void TimedWorld::submit(RequestId request) {
  const Event event = Request{request};
  for (const ReplicaId replica : live_) step_replica(replica, event);
}

std::uint64_t TimedWorld::schedule(Time delay, TimedEvent event) {
  queue_.push({now_ + delay, ++scheduled_, std::move(event)});
  return scheduled_;
}

void TimedWorld::deliver(const Arrival& arrival) {
  const ReplicaSet listeners = arrival.to & live_;
  const auto synchronize = [&](const synchronizer::Event& event) {
    for (const ReplicaId replica : listeners) step_synchronizer(replica, event);
  };
  if (const auto* wish = std::get_if<Wish>(arrival.packet.get())) return synchronize(*wish);
  const auto& event = std::get<Event>(*arrival.packet);
  if (const auto* proposal = std::get_if<Proposal>(&event); proposal != nullptr && synchronizer_)
    return synchronize(synchronizer::Arrived{proposal->block});
  for (const ReplicaId replica : listeners) step_replica(replica, event);
}

void TimedWorld::step_replica(ReplicaId replica, const Event& event) {
  Actor& actor = hosts_[replica].actor;
  const Effects effects = actor.handle(*protocol_, setup_.config, event);
  frontier_ = std::max(frontier_, actor.view_timer());
  for (const Effect& effect : effects) {
    if (const auto* own = sent<Proposal>(effect))
      frontier_ = std::max(frontier_, own->block.view());
  }
  environment_->observe(replica, event, effects);
  bool sets_view_timer = false;
  for (const Effect& effect : effects) {
    if (const auto* message = std::get_if<Send>(&effect)) send(replica, *message);
    const auto* set = std::get_if<SetTimer>(&effect);
    if (set == nullptr) continue;
    sets_view_timer |= set->timer.kind == Timer::Kind::view;
    if (set->timer.kind == Timer::Kind::leader)
      schedule(timing_.leader_timeout(), LeaderTimeout{replica, set->timer});
  }
  if (!sets_view_timer) return;
  if (synchronizer_) return step_synchronizer(replica, synchronizer::TimerSet{actor.view_timer()});
  hosts_[replica].alarm = schedule(timing_.view_timeout(), Alarm{replica});
}

void TimedWorld::send(ReplicaId replica, const Send& send) {
  const ReplicaSet to = send.to == Send::To::leader
                            ? ReplicaSet{setup_.config.leader_of(view_of(send.message))}
                            : everyone_;
  environment_->transmit(replica, to, packet_of(send.message));
  if (const auto* vote = std::get_if<Vote>(&send.message);
      vote != nullptr && vote->voter == replica) {
    step_synchronizer(replica, synchronizer::Voted{vote->block.view()});
  }
}

void TimedWorld::step_synchronizer(ReplicaId replica, const synchronizer::Event& event) {
  using namespace synchronizer;
  if (!synchronizer_) return;
  Host& host = hosts_[replica];
  auto [state, effects] = synchronizer_->step(std::move(host.synchronizer), event);
  host.synchronizer = std::move(state);
  const Overloaded carry_out{
      [&](const Wish& wish) { environment_->transmit(replica, everyone_, packet_of(wish)); },
      [&](const SetAlarm& set) {
        const bool is_view_timer = set.after == SetAlarm::After::view_timer;
        host.alarm = schedule(is_view_timer ? timing_.view_timeout() : timing_.max_delay,
                              TimedWorld::Alarm{replica});
      },
      [&](const GiveUp& give_up) { expire(replica, {Timer::Kind::view, give_up.view}); },
      [&](const HandOver& hand_over) { step_replica(replica, Proposal{hand_over.block}); }};
  for (const auto& effect : effects) std::visit(carry_out, effect);
}

void TimedWorld::expire(ReplicaId replica, const Timer& timer) {
  if (live_.contains(replica) && hosts_[replica].actor.is_armed(timer))
    step_replica(replica, timer);
}

}  // namespace beegees::timed
