#include "checker/fuzz/shrink.hpp"

#include <algorithm>
#include <stdexcept>

#include "checker/fuzz/rewrite.hpp"

namespace beegees {
namespace fuzzing {
namespace {

/// Every edit that is kept lowers this, so shrinking ends.
auto cost_of(const Failure& failure) {
  const Setup& setup = failure.run.setup;
  return std::tuple(failure.last_view, setup.byzantine.size(), setup.crashed.size(),
                    setup.gst.has_value(), failure.run.actions.size());
}

class Shrinker {
 public:
  Shrinker(const Model& model, const Run& run, const LeaderPolicy& leaders, const GstPolicy& gst)
      : model_(model), leaders_(leaders), gst_(gst), best_(failure_of(model, run)) {}

  Run run() && {
    for (bool changed = true; changed;) {
      changed = remove_views();
      changed = remove_faults() || changed;
      changed = remove_actions() || changed;
    }
    // How the network heals may depend on the leaders of later views.
    if (auto trimmed = rewrite(model_, best_, {setup_without(0, 0, 0)}))
      best_ = *std::move(trimmed);
    return std::move(best_.run);
  }

 private:
  const Setup& setup() const { return best_.run.setup; }

  bool keep_if_smaller(const Edit& edit) {
    std::optional<Failure> candidate = rewrite(model_, best_, edit);
    if (!candidate || cost_of(*candidate) >= cost_of(best_)) return false;
    best_ = *std::move(candidate);
    return true;
  }

  // Long stretches go first, and then ever shorter ones, of every length that is small.
  bool remove_views() {
    constexpr View short_stretch = 8;
    bool changed = false;
    for (View views = best_.last_view; views > 0;
         views = views > 2 * short_stretch ? views / 2 : views - 1) {
      for (View first = 1; first + views <= best_.last_view + 1;) {
        if (remove_stretch(first, views)) {
          changed = true;
        } else {
          first += views > 2 * short_stretch ? views / 2 : 1;
        }
      }
    }
    return changed;
  }

  bool remove_stretch(View first, View views) {
    // Under round-robin, a run that starts later is the same run with other names.
    const bool rotates = first == 1 && leaders_.kind == LeaderPolicy::Kind::round_robin;
    const auto rotation = rotates ? static_cast<ReplicaId>(views % setup().config.replicas) : 0;
    const Edit edit{.setup = setup_without(first, views, rotation),
                    .first_view = first,
                    .views = views,
                    .rotation = rotation};
    return obeys_leader_policy(edit.setup.config) && keep_if_smaller(edit);
  }

  /// The setup with a leader for each remaining view and for the one after, which timers depend on.
  Setup setup_without(View first, View views, ReplicaId rotation) const {
    const auto replicas = static_cast<ReplicaId>(setup().config.replicas);
    const auto renamed = [&](ReplicaId id) { return (id + replicas - rotation) % replicas; };
    Setup shorter{.config = setup().config, .gst = setup().gst};
    shorter.config.leaders.clear();
    for (View view = 1; view <= best_.last_view + 1; ++view) {
      if (view >= first && view < first + views) continue;
      shorter.config.leaders.push_back(renamed(setup().config.leader_of(view)));
    }
    for (const ReplicaId id : setup().byzantine) shorter.byzantine.insert(renamed(id));
    for (const ReplicaId id : setup().crashed) shorter.crashed.insert(renamed(id));
    if (gst_.kind == GstPolicy::Kind::any && shorter.gst > first) {
      *shorter.gst -= std::min(views, *shorter.gst - first);
    }
    return shorter;
  }

  bool obeys_leader_policy(const Config& config) const {
    ReplicaId previous = 0;
    for (View view = 1; view <= config.leaders.size(); ++view) {
      const ReplicaId leader = config.leader_of(view);
      if (!leaders_.candidates(config.replicas, view, previous).contains(leader)) return false;
      previous = leader;
    }
    return true;
  }

  bool remove_faults() {
    bool changed = false;
    for (const ReplicaId replica : setup().byzantine | setup().crashed) {
      Edit edit{setup()};
      edit.setup.byzantine.erase(replica);
      edit.setup.crashed.erase(replica);
      changed = keep_if_smaller(edit) || changed;
    }
    if (setup().gst && gst_.kind == GstPolicy::Kind::any) {
      Edit edit{setup()};
      edit.setup.gst.reset();
      changed = keep_if_smaller(edit) || changed;
    }
    return changed;
  }

  bool remove_actions() {
    bool changed = false;
    for (std::size_t length = best_.run.actions.size() / 8 + 1; length > 0; length /= 2) {
      // From the end, since an action is needed only by later ones.
      for (std::size_t last = best_.run.actions.size(); last > 0;) {
        const std::size_t first = last - std::min(last, length);
        changed = keep_if_smaller({setup(), first, last}) || changed;
        last = std::min(first, best_.run.actions.size());
      }
    }
    return changed;
  }

  const Model& model_;
  const LeaderPolicy& leaders_;
  const GstPolicy& gst_;
  Failure best_;
};

}  // namespace
}  // namespace fuzzing

Run shrink(const Model& model, std::size_t property, const Run& run, const LeaderPolicy& leaders,
           const GstPolicy& gst) {
  if (run.loop_start) throw std::invalid_argument("a lasso cannot be shrunk");
  return fuzzing::Shrinker(model.with({model.properties.at(property)}), run, leaders, gst).run();
}

void add_shrunk(PropertyResult& result, const Model& model, std::size_t property, const Run& run,
                const Bounds& bounds) try {
  result.counterexample.hold(shrink(model, property, run, bounds.leaders, bounds.gst));
  result.views = play(model, result.counterexample.as<Run>()).scores()[property].view;
} catch (const std::invalid_argument&) {
  throw detail::ProtocolError(
      "a run violates " + result.property +
      ", but not when it is played again, so the protocol or the property is not deterministic; it "
      "may keep state elsewhere, or read memory that it has not set");
}

}  // namespace beegees
