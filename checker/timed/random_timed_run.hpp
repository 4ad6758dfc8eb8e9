#pragma once

#include <algorithm>
#include <array>

#include "checker/timed/timed_adversary.hpp"

namespace beegees::timed {

/// One random timed run, in which delays, crashes and Byzantine replicas do their worst. After GST
/// an honest replica's message takes at most δ, and nothing else is promised.
///
/// It is also played in an untimed `World`. Where that finds `synchrony` violated, time has not
/// delivered what the model assumes, and the timed run is no refinement of an untimed one.
class RandomTimedRun final : private Environment, private WorldObserver {
 public:
  /// Plays the run to its last view. `model` must have `synchrony`, and outlive the run.
  RandomTimedRun(const Model& model, const Bounds& bounds, const Timing& timing, Random random)
      : random_(random),
        untimed_(model, draw_hostile_setup(random_, bounds), this),
        world_(*model.protocol, untimed_.setup(), timing, *this),
        adversary_(world_, untimed_, random_, draw_adversary(random_, bounds, timing)) {
    play(*bounds.views, bounds.restarts);
  }

  const World& untimed() const { return untimed_; }
  const std::vector<Action>& actions() const { return actions_; }
  bool saw_commit() const { return saw_commit_; }
  /// How many actions it took to violate the property, or 0.
  std::size_t actions_until_violation(std::size_t property) const { return violated_at_[property]; }
  /// It ended because the replicas stayed in one view after GST.
  bool is_stuck() const { return is_stuck_; }

 private:
  /// How the network behaves for a while.
  struct NetworkConditions {
    Time until{};
    ReplicaSet slow_senders{};    ///< What they send takes as long as it may.
    ReplicaSet slow_listeners{};  ///< So does what they get.
    Chance jitter{};              ///< A message takes any time, whoever it is between.
    Chance loss{};                ///< Before GST, a slow message is lost.
    Time longest{};               ///< The longest delay before GST.
  };

  static Setup draw_hostile_setup(Random& random, const Bounds& bounds) {
    const View views = *bounds.views;
    // Messages for the next few views are sent before the run stops.
    constexpr View spare_views = 8;
    const Chance spite = random.pick(std::array{Chance::never, Chance::sometimes});
    Setup setup = draw_setup(random, bounds, views + spare_views, spite);
    if (bounds.gst.kind == GstPolicy::Kind::fixed) setup.gst = bounds.gst.view;
    // The lower of two draws, since an early GST leaves more views to judge.
    if (bounds.gst.kind == GstPolicy::Kind::any) {
      setup.gst = 1 + std::min(random.below(views), random.below(views));
    }
    return setup;
  }

  static AdversaryConfig draw_adversary(Random& random, const Bounds& bounds,
                                        const Timing& timing) {
    const Time whole_view = timing.view_timeout() + timing.max_delay;
    return {.speaks = random.pick(std::array{Chance::half, Chance::mostly, Chance::always}),
            .reaches = random.pick(std::array{Chance::sometimes, Chance::half, Chance::mostly}),
            .fast_path = random.pick(std::array{Chance::never, Chance::sometimes, Chance::always}),
            .haste = random.pick(std::array{Chance::seldom, Chance::half, Chance::always}),
            .leaning = {.certifies = random.pick(std::array{Chance::never, Chance::often}),
                        .cheating =
                            random.pick(std::array{Chance::never, Chance::seldom, Chance::half})},
            .lateness = random.pick(std::array{Time::zero(), timing.max_delay, whole_view}),
            .equivocations = bounds.equivocations,
            .junk_interval = random.flip(Chance::seldom) ? timing.view_timeout() / 2 : never};
  }

  void on_action(const World& world, const Action& action, const Effects& /*effects*/) override {
    actions_.push_back(action);
    for (std::size_t i = 0; i < world.scores().size(); ++i) {
      if (violated_at_[i] == 0 && world.monitor().is_violated(i)) violated_at_[i] = actions_.size();
    }
  }

  BlockNamer namer() override {
    return [](const Block& block) {
      return block.is_genesis() ? "genesis" : "a block of view " + std::to_string(block.view());
    };
  }

  void observe(ReplicaId replica, const Event& event, const Effects& effects) override {
    approach_gst(world_.frontier());
    untimed_.apply(Input{replica, event});
    adversary_.react(event, effects);
    for (const Effect& effect : effects)
      saw_commit_ |= std::holds_alternative<Commit>(effect) && world_.setup().is_honest(replica);
  }

  void transmit(ReplicaId from, const ReplicaSet& to, const Packet& packet) override {
    if (const auto* wish = std::get_if<Wish>(packet.get())) approach_gst(wish->view);
    if (world_.now() >= network_.until) change_network();
    // Nothing is promised of a replica that may crash, which covers a crash in mid-broadcast.
    const bool is_timely = world_.now() >= gst_ && world_.setup().is_honest(from);
    const Time limit = is_timely ? world_.timing().delay : network_.longest;
    for (const ReplicaId listener : to& world_.live()) {
      const bool is_slow =
          network_.slow_senders.contains(from) || network_.slow_listeners.contains(listener);
      if (!is_timely && is_slow && random_.flip(network_.loss)) continue;
      const Time steady = is_slow ? limit : Time::zero();
      world_.post(random_.flip(network_.jitter) ? draw_time(random_, limit) : steady, {listener},
                  packet);
    }
  }

  void play(View last_view, std::size_t restarts) {
    const Time patience = world_.timing().patience();
    const bool has_gst = world_.setup().gst.has_value();
    world_.start();
    Time deadline = patience;
    for (View reached = 0; reached <= last_view;) {
      if (untimed_.restarts() < restarts && world_.now() < gst_ && random_.flip(Chance::rarely))
        world_.restart(random_.pick(world_.setup().honest()));
      if (world_.frontier() > reached) {
        reached = world_.frontier();
        deadline = world_.now() + patience;
        crash_some();
      } else if (!world_.advance(deadline)) {
        if (!has_gst) return;
        if (gst_ <= deadline - patience) {
          is_stuck_ = true;
          return;
        }
        // The replicas are stuck for want of messages, so GST may as well come now.
        gst_ = std::min(gst_, deadline);
        deadline += patience;
      }
    }
  }

  // GST is an instant. It falls while the foremost replica is in the view before `Setup::gst`, and
  // at the latest as that replica leaves it. The others may be anywhere.
  void approach_gst(View view) {
    const std::optional<View>& first = world_.setup().gst;
    if (!first) return;
    if (view >= *first) {
      gst_ = std::min(gst_, world_.now());
    } else if (view + 1 == *first && gst_ == never) {
      gst_ = world_.now() + draw_time(random_, 2 * world_.timing().view_timeout());
    }
  }

  void change_network() {
    constexpr std::array shares{Chance::never, Chance::sometimes, Chance::half, Chance::always};
    const Timing& timing = world_.timing();
    network_ = {.until = world_.now() + draw_time(random_, timing.view_timeout()),
                .slow_senders = random_.subset(world_.live(), random_.pick(shares)),
                .slow_listeners = random_.subset(world_.live(), random_.pick(shares)),
                .jitter = random_.pick(shares),
                .loss = random_.pick(shares),
                .longest = timing.max_delay + draw_time(random_, 3 * timing.view_timeout())};
  }

  void crash_some() {
    const ReplicaSet mortal = world_.setup().crashed & world_.live();
    for (const ReplicaId replica : random_.subset(mortal, Chance::seldom)) {
      world_.crash(replica);
      untimed_.apply(Crash{replica});
    }
  }

  Random random_;
  World untimed_;
  TimedWorld world_;
  TimedAdversary adversary_;
  NetworkConditions network_;
  Time gst_ = never;
  bool is_stuck_ = false;
  bool saw_commit_ = false;
  std::vector<Action> actions_;
  std::array<std::size_t, max_properties> violated_at_{};
};

}  // namespace beegees::timed
