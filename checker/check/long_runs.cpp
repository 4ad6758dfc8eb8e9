#include "checker/check/long_runs.hpp"

#include <algorithm>
#include <cmath>

#include "checker/model/monitor.hpp"
#include "checker/timed/timed_fuzz.hpp"

namespace beegees {
namespace {

class LegPlayer {
 public:
  LegPlayer(Model model, const LongRunOptions& options)
      : model_(std::move(model)), options_(options) {}

  LongRuns play_all(std::span<const Leg> legs) && {
    try {
      for (const Leg& leg : legs) {
        if (!is_over_ && found_.cut_short.empty()) play(leg);
      }
    } catch (const PropertyError& error) {
      // It may have been written for short runs alone.
      found_.cut_short = error.what();
    }
    return std::move(found_);
  }

 private:
  void play(const Leg& leg) {
    // The search for a shorter plot plays a fixed number of runs, however long they are.
    constexpr View most_views_to_shorten = 16;
    FuzzOptions campaign{.seed = ++seed_,
                         .runs = std::llround(leg.share * static_cast<double>(options_.runs)),
                         .shorten = leg.bounds.views <= most_views_to_shorten,
                         .limits = deadline_.rest(options_.limits)};
    if (campaign.runs == 0U) return;
    FuzzResult result = leg.is_timed ? timed_fuzz(model_, leg.bounds, options_.timing, campaign)
                                     : fuzz(model_, leg.bounds, campaign,
                                            {.heals = judges_synchrony_, .focus = options_.focus});

    if (LongRuns::Played& played = leg.is_timed ? found_.timed : found_.untimed; result.runs > 0) {
      played = {played.runs + result.runs, std::max(played.views, *leg.bounds.views),
                std::max(played.replicas, leg.bounds.replicas)};
    }
    for (PropertyResult& one : result.results) {
      if (one.verdict == Verdict::violated) take(std::move(one));
    }
    found_.cut_short = deadline_.time_is_up() ? "the time is up" : result.cut_short;
  }

  void take(PropertyResult violation) {
    if (violation.property == synchrony_property().name) {
      if (!std::exchange(judges_synchrony_, false)) return;
    } else {
      const auto is_it = [&](const Property* property) {
        return property->name == violation.property;
      };
      std::erase_if(model_.properties, is_it);
      is_over_ = model_.properties.empty();
    }
    found_.violations.push_back(std::move(violation));
  }

  Model model_;
  const LongRunOptions& options_;
  const Deadline deadline_{options_.limits};
  bool judges_synchrony_ = options_.judges_synchrony;
  bool is_over_ = false;
  std::uint64_t seed_ = 1'000'000'007;  // far from those of the cross-check
  LongRuns found_;
};

}  // namespace

LongRuns play_long_runs(Model model, std::span<const Leg> legs, const LongRunOptions& options) {
  return LegPlayer(std::move(model), options).play_all(legs);
}

}  // namespace beegees
