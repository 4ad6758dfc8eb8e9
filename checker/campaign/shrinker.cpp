#include "checker/campaign/shrinker.hpp"

#include <algorithm>
#include <tuple>

#include "traces/input_error.hpp"

namespace beegees {
namespace {

/// Every cut that is kept lowers this, so shrinking ends.
auto cost_of(const Failure& failure) {
  const Setup& setup = failure.setup;
  return std::tuple(failure.last_view, setup.byzantine.size(), setup.crashed.size(),
                    setup.gst.has_value(), failure.steps);
}

class Shrinker {
 public:
  Shrinker(Failure failure, const Retry& retry, const ShrinkOptions& options)
      : retry_(retry), options_(options), best_(std::move(failure)) {}

  Failure run() && {
    for (bool changed = true; changed;) {
      changed = !has_long_gap() && remove_views();
      changed = (!options_.keeps_faults && remove_faults()) || changed;
      changed = remove_steps() || changed;
    }
    if (has_long_gap() || work_ > options_.most_work) return std::move(best_);
    // How the network heals may depend on the leaders of later views.
    if (auto trimmed = retry_(best_, cut_of_views(0, 0, 0))) best_ = *std::move(trimmed);
    return std::move(best_);
  }

 private:
  const Setup& setup() const { return best_.setup; }

  /// A cut of views lists the leader of each, and there may be billions.
  bool has_long_gap() const {
    constexpr std::size_t few_views = 100;
    return best_.last_view > std::max(best_.steps, few_views);
  }

  bool keep_if_smaller(const Cut& cut) {
    // In a long run, a step may look back over all of it.
    work_ += best_.steps + best_.steps * best_.steps / 1000;
    if (options_.deadline.has_passed() || work_ > options_.most_work) return false;
    std::optional<Failure> candidate = retry_(best_, cut);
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
    const bool rotates = first == 1 && options_.leaders.kind == LeaderPolicy::Kind::round_robin;
    const auto rotation = rotates ? static_cast<ReplicaId>(views % setup().config.replicas) : 0;
    if (work_ > options_.most_work) return false;
    const Cut cut = cut_of_views(first, views, rotation);
    return obeys_leader_policy(cut.setup.config) && keep_if_smaller(cut);
  }

  /// Its setup has a leader for each remaining view and for the one after, which timers depend on.
  Cut cut_of_views(View first, View views, ReplicaId rotation) const {
    Cut cut{.setup = {.config = setup().config, .gst = setup().gst},
            .first_view = first,
            .views = views,
            .rotation = rotation};
    auto& [config, byzantine, crashed, gst] = cut.setup;
    config.leaders.clear();
    for (View view = 1; view <= best_.last_view + 1; ++view) {
      if (!cut.removes(view)) config.leaders.push_back(cut.renamed(setup().config.leader_of(view)));
    }
    for (const ReplicaId id : setup().byzantine) byzantine.insert(cut.renamed(id));
    for (const ReplicaId id : setup().crashed) crashed.insert(cut.renamed(id));
    if (options_.gst.kind == GstPolicy::Kind::any && gst > first)
      *gst -= std::min(views, *gst - first);
    return cut;
  }

  bool obeys_leader_policy(const Config& config) const {
    for (View view = 1; view <= config.leaders.size(); ++view) {
      if (!options_.leaders.candidates(config, view).contains(config.leader_of(view))) return false;
    }
    return true;
  }

  bool remove_faults() {
    bool changed = false;
    for (const ReplicaId replica : setup().byzantine | setup().crashed) {
      Cut cut{setup()};
      cut.setup.byzantine.erase(replica);
      cut.setup.crashed.erase(replica);
      changed = keep_if_smaller(cut) || changed;
    }
    if (setup().gst && options_.gst.kind == GstPolicy::Kind::any) {
      Cut cut{setup()};
      cut.setup.gst.reset();
      changed = keep_if_smaller(cut) || changed;
    }
    return changed;
  }

  bool remove_steps() {
    bool changed = false;
    for (std::size_t length = best_.steps / 8 + 1; length > 0; length /= 2) {
      // From the end, since a step is needed only by later ones.
      for (std::size_t last = best_.steps; last > 0;) {
        const std::size_t first = last - std::min(last, length);
        changed = keep_if_smaller({setup(), first, last}) || changed;
        last = std::min(first, best_.steps);
      }
    }
    return changed;
  }

  const Retry& retry_;
  const ShrinkOptions& options_;
  Failure best_;
  std::size_t work_ = 0;
};

}  // namespace

Failure shrink(Failure failure, const Retry& retry, const ShrinkOptions& options) {
  return Shrinker(std::move(failure), retry, options).run();
}

void refuse_unrepeatable(std::string_view property) {
  throw InputError(
      "a run violates " + std::string(property) +
      ", but not when it is played again, so the protocol or the property is not deterministic; it "
      "may keep state elsewhere, or read memory that it has not set");
}

}  // namespace beegees
