#include "checker/timed/timed_fuzz.hpp"

#include <fmt/core.h>

#include "checker/fuzz/shrink.hpp"
#include "checker/timed/random_timed_run.hpp"

namespace beegees::timed {
namespace {

/// It sees no facts: the refinement monitor scores it.
struct TimeKeepsTheGuarantees {
  static constexpr auto name = synchrony_name;
  static constexpr auto summary = "Real timers deliver what the untimed model assumes after GST";
};

Score synchrony_score(const RandomTimedRun& run) {
  const std::optional<Breach>& breach = run.monitor().breach();
  Score score{.violated = breach.has_value(), .view = breach ? breach->view : 0};
  for (View view = 1; view <= run.untimed().ended_view(); ++view) {
    if (run.untimed().setup().honest_after_gst(view)) ++score.tests;
  }
  return score;
}

class TimedRuns final : public RunSource {
 public:
  TimedRuns(const Model& model, const Bounds& bounds, const Timing& timing)
      : model_(model), bounds_(bounds), timing_(timing) {}

  std::size_t generation_size() const override { return 256; }
  const Property* extra_property() const override { return &property_of<TimeKeepsTheGuarantees>; }

  void play(std::size_t /*slot*/, Random random, RunSummary& summary) override {
    const RandomTimedRun run(model_, bounds_, timing_, random);
    summary.scores.assign(run.untimed().scores().begin(), run.untimed().scores().end());
    summary.scores.push_back(synchrony_score(run));
    summary.events = run.monitor().actions().size();
    summary.coverage = {.committed = run.monitor().saw_commit() ? 1U : 0U,
                        .breached = run.monitor().breach() ? 1U : 0U};
    summary.add_counterexample = [this, random](std::size_t property, PropertyResult& result) {
      add_counterexample(RandomTimedRun(model_, bounds_, timing_, random), property, result);
    };
  }

 private:
  void add_counterexample(const RandomTimedRun& played, std::size_t property,
                          PropertyResult& result) const {
    const std::optional<Breach>& breach = played.monitor().breach();
    const bool is_synchrony = property == model_.properties.size();
    Run run{played.untimed().setup(), played.monitor().actions()};
    run.actions.resize(is_synchrony ? breach->actions
                                    : played.monitor().actions_until_violation(property));
    if (!breach || run.actions.size() < breach->actions) {
      return add_shrunk(result, model_, property, run, bounds_);
    }
    result.is_timing_failure = true;
    result.explanation =
        fmt::format("with GST before view {}, view {} breaks the guarantee that {}", *run.setup.gst,
                    breach->view, breach->guarantee);
    if (!is_synchrony)
      result.explanation += "; then " + played.untimed().scores()[property].explanation;
    run.setup.gst.reset();  // Without GST the run is legal.
    result.counterexample = std::move(run);
  }

  const Model& model_;
  const Bounds& bounds_;
  const Timing& timing_;
};

}  // namespace

FuzzResult timed_fuzz(const Model& model, const Bounds& bounds, const Timing& timing,
                      const FuzzOptions& options) {
  validate(model, bounds, options);
  validate(timing);
  TimedRuns source(model, bounds, timing);
  return run_campaign(model, *bounds.views, options, source);
}

}  // namespace beegees::timed
