#include "checker/engines/views/view_space.hpp"

#include <deque>

#include "checker/engines/views/successor_generator.hpp"
#include "checker/model/world.hpp"

namespace beegees {
namespace {

Setup setup_of(const Scope& scope, std::span<const ViewStep> steps) {
  if (steps.empty()) return scope.placements.front();
  Setup setup = *steps.back().turn.faults;
  for (const ViewStep& step : steps) setup.config.leaders.push_back(step.turn.leader);
  if (const auto& next = steps.back().next_leader) setup.config.leaders.push_back(*next);
  const GstPolicy& policy = scope.bounds.gst;
  setup.gst = policy.kind == GstPolicy::Kind::fixed ? policy.view : steps.back().turn.gst;
  return setup;
}

/// Spells out views 1, 2 and so on as single actions, up to the end of the last.
Run concretize(const Scope& scope, std::span<const ViewStep> steps) {
  Run run{setup_of(scope, steps)};
  World world(scope.model, run.setup);
  const auto act = [&](const Action& action) {
    world.apply(action);
    run.actions.push_back(action);
  };
  ReplicaSet timed_out;
  for (const ViewStep& step : steps) {
    const ScheduledView& turn = step.turn;
    for (const ReplicaId replica : run.setup.running() - std::exchange(timed_out, {})) {
      bring_to(scope, turn, replica, world.actor(replica),
               [&](const Event& event) { act(Input{replica, event}); });
    }
    for (const Event& event : step.leader_mail) act(Input{turn.leader, event});
    for (const Block& block : step.forged) act(Forge{block});
    for (const Input& delivery : step.deliveries) act(delivery);
    // The engine fires these timers at the start of the next view, but this one ends only with
    // them.
    for (const ReplicaId replica : run.setup.honest()) {
      if (world.synchrony().passed(replica) >= turn.view) continue;
      const bool is_behind =
          scope.assumptions.synchronizes_own_views && world.actor(replica).view_timer() < turn.view;
      if (is_behind && !turn.guaranteed) continue;
      fire_timers_through(turn.view, world.actor(replica),
                          [&](const Event& timer) { act(Input{replica, timer}); });
      timed_out.insert(replica);
    }
  }
  return run;
}

class ViewExplorer final : public Explorer {
 public:
  explicit ViewExplorer(const Scope& scope) : scope_(scope) {}

  void expand(Path path, Purpose purpose, const std::atomic<bool>& stop, Expansion& out) override {
    stop_.flag = &stop;
    try {
      SuccessorGenerator(scope_, walk(path), purpose, stop_).evaluate(out);
      out.key = path.empty() ? Digest{} : trail_[path.size() - 1].key;
    } catch (const Stopped&) {
      out = {};
    }
  }

  Run run_along(Path path, Purpose last) override {
    stop_.flag = nullptr;
    std::vector<ViewStep> steps;
    if (!path.empty()) {
      SuccessorGenerator final_view(scope_, walk(path.first(path.size() - 1)), last, stop_);
      for (std::size_t depth = 0; depth + 1 < path.size(); ++depth) {
        steps.push_back(trail_[depth].generator.delivery_at(path[depth]).step());
      }
      steps.push_back(final_view.delivery_at(path.back()).step());
    }
    return concretize(scope_, steps);
  }

 private:
  /// A view on the last path. Paths that share it share the work of expanding it.
  struct Frame {
    Frame(const Scope& scope, std::span<const Snapshot> sources, const StopSignal& stop)
        : generator(scope, sources, Purpose::store, stop) {}

    SuccessorGenerator generator;
    Choice choice = 0;
    std::optional<Snapshot> result;
    Digest key;
  };

  // There can be enough of them to outlast a budget.
  std::span<const Snapshot> starts() {
    starts_.reserve(scope_.placements.size());
    while (starts_.size() < scope_.placements.size()) {
      stop_.heed();
      starts_.push_back(Snapshot::initial(scope_, scope_.placements[starts_.size()]));
    }
    return starts_;
  }

  std::span<const Snapshot> walk(Path path) {
    std::span<const Snapshot> reached = starts();
    for (std::size_t depth = 0; depth < path.size(); ++depth) {
      if (depth == trail_.size()) trail_.emplace_back(scope_, reached, stop_);
      Frame& frame = trail_[depth];
      if (!frame.result || frame.choice != path[depth]) {
        while (trail_.size() > depth + 1) trail_.pop_back();
        DeliveryEnumerator& delivery = frame.generator.delivery_at(path[depth]);
        frame.key = delivery.key(delivery.outcome());
        frame.result = delivery.successor();
        frame.choice = path[depth];
      }
      reached = {&*frame.result, 1};
    }
    return reached;
  }

  const Scope& scope_;
  StopSignal stop_;
  std::vector<Snapshot> starts_;
  std::deque<Frame> trail_;
};

class ViewSpace final : public StateSpace {
 public:
  explicit ViewSpace(Scope scope) : scope_(std::move(scope)) {}

  std::size_t horizon() const override { return horizon_of(scope_); }
  std::unique_ptr<Explorer> explorer() const override {
    return std::make_unique<ViewExplorer>(scope_);
  }

 private:
  Scope scope_;
};

}  // namespace

std::unique_ptr<StateSpace> make_view_space(const Model& model, const Bounds& bounds,
                                            const Assumptions& assumptions,
                                            const Reductions& reductions) {
  return std::make_unique<ViewSpace>(Scope(model, bounds, assumptions, reductions));
}

}  // namespace beegees
