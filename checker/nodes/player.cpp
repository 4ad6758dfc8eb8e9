#include "checker/nodes/player.hpp"

#include <ranges>
#include <unordered_set>

namespace beegees::nodes {
namespace {

class Follower {
 public:
  Follower(World& world, const Run& script, const std::function<bool()>& is_done)
      : world_(world), script_(script), is_done_(is_done) {
    for (const Step& step : script.steps) {
      if (const auto* receive = step.get<Receive>()) expected_.insert(receive->message.digest());
    }
  }

  void run() && {
    const auto gst = std::ranges::find_if(
        script_.steps, [this](const Step& step) { return script_.is_after_gst(step); });
    for (const Step& step : std::span(script_.steps.begin(), gst)) {
      if (must_stop()) return;
      play_before_gst(step);
    }
    if (!script_.gst || must_stop() || !begin_gst()) return;
    const Time shift = world_.now() - *script_.gst;
    for (Step step : std::span(gst, script_.steps.end())) {
      step.time += shift;
      if (!catch_up_with(step.time)) return;
      play(std::move(step));
    }
    if (catch_up_with(script_.end + shift)) world_.wait_until(script_.end + shift);
  }

 private:
  bool must_stop() const { return is_done_() || world_.is_too_long(); }

  bool play(Step step) {
    if (world_.objection(step)) return false;
    world_.play(std::move(step));
    return true;
  }

  void play_before_gst(Step step) {
    step.time = std::max(step.time, world_.now());
    if (const auto* expiry = step.get<Expiry>()) {
      const auto& timers = world_.instance(step.instance).timers;
      const auto timer = timers.find(expiry->timer);
      if (timer != timers.end()) step.time = std::max(step.time, timer->second);
      // Timers fire in their order.
      if (timer != timers.end() && world_.objection(step))
        play(world_.next_expiry(step.instance).value());
    }
    if (play(step) || !step.get<Receive>()) return;
    if (const Send* send = send_in_place_of(step)) {
      step.event = Receive{step.get<Receive>()->from, send->message};
      step.caption = send->caption;
      play(std::move(step));
    }
  }

  /// A change to a run changes what is sent in it, as when a certificate gets other signers.
  const Send* send_in_place_of(const Step& delivery) const {
    constexpr std::size_t recent_steps = 256;
    for (const Step& step :
         world_.run().steps | std::views::reverse | std::views::take(recent_steps)) {
      if (world_.cluster().replica_of(step.instance) != delivery.get<Receive>()->from) continue;
      for (const Effect& effect : step.done()) {
        const auto* send = std::get_if<Send>(&effect);
        if (send != nullptr && send->caption.label == delivery.caption.label &&
            !expected_.contains(send->message.digest()))
          return send;
      }
    }
    return nullptr;
  }

  bool begin_gst() {
    for (const ReplicaId replica : world_.cluster().setup.honest()) {
      if (!world_.instance(replica).is_up) play(world_.start_of(replica));
    }
    const Time time = std::max(*script_.gst, world_.now() + (world_.run().steps.empty() ? 0 : 1));
    if (world_.objection_to_gst(time)) return false;
    world_.begin_gst(time);
    return true;
  }

  /// Returns false if the run ends before that time.
  bool catch_up_with(Time time) {
    while (!must_stop()) {
      std::optional<Step> owed = world_.next_owed();
      if (!owed || owed->time >= time) return true;
      play(*std::move(owed));
    }
    return false;
  }

  World& world_;
  const Run& script_;
  const std::function<bool()>& is_done_;
  std::unordered_set<Digest> expected_;
};

}  // namespace

std::optional<Illegal> play_recorded(World& world, const Run& run) {
  const auto begin_gst_by = [&](Time time) -> std::optional<std::string> {
    if (!run.gst || world.run().gst || time < *run.gst) return std::nullopt;
    auto objection = world.objection_to_gst(*run.gst);
    if (!objection) world.begin_gst(*run.gst);
    return objection;
  };
  for (std::size_t i = 0; i < run.steps.size(); ++i) {
    const Step& step = run.steps[i];
    if (auto objection = begin_gst_by(step.time)) return Illegal{i, *objection};
    if (auto objection = world.objection(step)) return Illegal{i, *objection};
    world.apply(Step(step));
  }
  if (auto objection = begin_gst_by(run.end)) return Illegal{std::nullopt, *objection};
  if (auto objection = world.objection_to_waiting(run.end))
    return Illegal{std::nullopt, *objection};
  world.wait_until(run.end);
  return std::nullopt;
}

void follow(World& world, const Run& script, const std::function<bool()>& is_done) {
  Follower(world, script, is_done).run();
}

void play_owed(World& world, const std::function<bool()>& is_done) {
  while (world.monitor().deadline() && !is_done() && !world.is_too_long()) {
    std::optional<Step> owed = world.next_owed();
    if (!world.outwaits_progress(owed)) world.play(*std::move(owed));
  }
}

}  // namespace beegees::nodes
