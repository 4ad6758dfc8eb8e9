#include "checker/timed/hostile_run.hpp"

#include <algorithm>
#include <array>

namespace beegees::timed {
namespace {

Setup draw_hostile_setup(Dice& dice, const Bounds& bounds) {
  const View views = *bounds.views;
  // Messages for the next few views are sent before the run stops.
  constexpr View spare_views = 8;
  const Chance spite = dice.pick(std::array{Chance::never, Chance::sometimes});
  Setup setup = draw_setup(dice, bounds, views + spare_views, spite);
  if (bounds.gst.kind == GstPolicy::Kind::fixed) setup.gst = bounds.gst.view;
  // The lower of two draws, since an early GST leaves more views to judge.
  if (bounds.gst.kind == GstPolicy::Kind::any) {
    setup.gst = 1 + std::min(dice.below(views), dice.below(views));
  }
  return setup;
}

Tactics draw_tactics(Dice& dice, const Bounds& bounds, const Timing& timing) {
  const Time whole_view = timing.view_timeout() + timing.max_delay;
  return {.speaks = dice.pick(std::array{Chance::half, Chance::mostly, Chance::always}),
          .reaches = dice.pick(std::array{Chance::sometimes, Chance::half, Chance::mostly}),
          .fast_path = dice.pick(std::array{Chance::never, Chance::sometimes, Chance::always}),
          .haste = dice.pick(std::array{Chance::seldom, Chance::half, Chance::always}),
          .cheating = dice.pick(std::array{Chance::never, Chance::seldom, Chance::half}),
          .lateness = dice.pick(std::array{Time::zero(), timing.max_delay, whole_view}),
          .equivocations = bounds.equivocations};
}

}  // namespace

HostileRun::HostileRun(const Model& model, const Bounds& bounds, const Timing& timing, Dice dice)
    : dice_(dice),
      referee_(model, draw_hostile_setup(dice_, bounds)),
      world_(*model.protocol, referee_.run().setup, timing, *this),
      conspiracy_(world_, referee_, dice_, draw_tactics(dice_, bounds, timing)) {
  play(*bounds.views);
}

void HostileRun::play(View last_view) {
  const Time patience = world_.timing().patience();
  const bool has_gst = world_.setup().gst.has_value();
  world_.start();
  Time deadline = patience;
  for (View reached = 0; reached <= last_view;) {
    if (world_.frontier() > reached) {
      reached = world_.frontier();
      deadline = world_.now() + patience;
      crash_some();
    } else if (!world_.advance(deadline)) {
      if (!has_gst) return;
      if (gst_ <= deadline - patience) {
        return referee_.note_breach(reached, "after GST, the replicas get in step and move on");
      }
      // The replicas are stuck for want of messages, so GST may as well come now.
      gst_ = std::min(gst_, deadline);
      deadline += patience;
    }
  }
}

// GST is an instant. It falls while the foremost replica is in the view before `Setup::gst`, and
// at the latest as that replica leaves it. The others may be anywhere.
void HostileRun::approach_gst(View view) {
  const std::optional<View>& first = world_.setup().gst;
  if (!first) return;
  if (view >= *first) {
    gst_ = std::min(gst_, world_.now());
  } else if (view + 1 == *first && gst_ == never) {
    gst_ = world_.now() + draw_time(dice_, 2 * world_.timing().view_timeout());
  }
}

void HostileRun::crash_some() {
  const ReplicaSet mortal = world_.setup().crashed & world_.live();
  for (const ReplicaId replica : draw_subset(dice_, mortal, Chance::seldom)) {
    world_.crash(replica);
    referee_.see(Crash{replica});
  }
}

void HostileRun::observe(ReplicaId replica, const Event& event, const Effects& effects) {
  approach_gst(world_.frontier());
  referee_.see(Input{replica, event});
  conspiracy_.react(event, effects);
}

void HostileRun::change_weather() {
  constexpr std::array shares{Chance::never, Chance::sometimes, Chance::half, Chance::always};
  const Timing& timing = world_.timing();
  weather_ = {.until = world_.now() + draw_time(dice_, timing.view_timeout()),
              .slow_senders = draw_subset(dice_, world_.live(), dice_.pick(shares)),
              .slow_listeners = draw_subset(dice_, world_.live(), dice_.pick(shares)),
              .jitter = dice_.pick(shares),
              .loss = dice_.pick(shares),
              .longest = timing.max_delay + draw_time(dice_, 3 * timing.view_timeout())};
}

void HostileRun::transmit(ReplicaId from, const ReplicaSet& to, const Packet& packet) {
  if (const auto* wish = std::get_if<Wish>(packet.get())) approach_gst(wish->view);
  if (world_.now() >= weather_.until) change_weather();
  // Nothing is promised of a replica that may crash, which covers a crash in mid-broadcast.
  const bool is_timely = world_.now() >= gst_ && world_.setup().is_honest(from);
  const Time limit = is_timely ? world_.timing().delay : weather_.longest;
  for (const ReplicaId listener : to& world_.live()) {
    const bool is_slow =
        weather_.slow_senders.contains(from) || weather_.slow_listeners.contains(listener);
    if (!is_timely && is_slow && dice_.roll(weather_.loss)) continue;
    const Time steady = is_slow ? limit : Time::zero();
    world_.post(dice_.roll(weather_.jitter) ? draw_time(dice_, limit) : steady, {listener}, packet);
  }
}

}  // namespace beegees::timed
