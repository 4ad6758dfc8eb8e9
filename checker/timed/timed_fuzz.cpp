#include "checker/timed/timed_fuzz.hpp"

#include "checker/fuzz/fatal_run.hpp"
#include "checker/fuzz/shrink.hpp"
#include "checker/model/healing.hpp"
#include "checker/timed/random_timed_run.hpp"

namespace beegees::timed {
namespace {

class TimedRuns final : public RunSource {
 public:
  TimedRuns(const Model& model, const Bounds& bounds, const Timing& timing)
      : model_(model.with_synchrony()), bounds_(bounds), timing_(timing) {}

  void play(std::size_t slot, Random random, RunSummary& summary) override try {
    const RandomTimedRun run(slot % runs_per_full_call == 0 ? fully_called_ : model_, bounds_,
                             timing_, random);
    summary.scores.assign(run.untimed().scores().begin(), run.untimed().scores().end());
    if (run.is_stuck() && !summary.scores.back().violated)
      summary.scores.back() = {
          .tests = 1, .violated = true, .view = run.untimed().ended_view() + 1};
    summary.events = run.actions().size();
    summary.milestones = {run.saw_commit(), summary.scores.back().violated};
    summary.add_counterexample = [this, random](std::size_t property, PropertyResult& result,
                                                const Deadline& deadline) {
      add_counterexample(RandomTimedRun(model_, bounds_, timing_, random), property, result,
                         deadline);
    };
  } catch (const RulesDied& death) {
    summary.judge_death = [this, death, random](const Deadline& deadline) {
      const auto work = [&](const Model& model) {
        const RandomTimedRun again(model, bounds_, timing_, random);
      };
      return judge_death(death, model_, bounds_, {}, work, deadline);
    };
  }

 private:
  void add_counterexample(const RandomTimedRun& played, std::size_t property,
                          PropertyResult& result, const Deadline& deadline) const {
    const std::size_t synchrony = model_.properties.size() - 1;
    const std::size_t breach = played.actions_until_violation(synchrony);
    Run run{played.untimed().setup(), played.actions()};
    if (played.is_stuck() && property == synchrony && breach == 0) {
      result.explanation = "after GST, the replicas do not get in step and move on";
      // A trace has no clock, so it can show that only if time is not to blame.
      if (heal(played.untimed()).stuck.empty()) return;
      run.setup.gst.reset();
      run.actions.emplace_back(Heal{});
      return add_shrunk(result, model_, property, run, bounds_, deadline);
    }
    run.actions.resize(played.actions_until_violation(property));
    if (breach == 0 || run.actions.size() < breach)
      return add_shrunk(result, model_, property, run, bounds_, deadline);
    // It is not shrunk, since what is left might be no run that time allows.
    const auto scores = played.untimed().scores();
    result.is_timing_failure = true;
    result.explanation = scores[synchrony].explanation;
    if (property != synchrony) result.explanation += "; then " + scores[property].explanation;
    result.counterexample.hold(std::move(run));
  }

  const Model model_;  // its last property is `synchrony`
  const Model fully_called_ = with_every_function_called(model_);
  const Bounds& bounds_;
  const Timing& timing_;
};

}  // namespace

FuzzResult timed_fuzz(const Model& model, const Bounds& bounds, const Timing& timing,
                      const FuzzOptions& options) {
  validate(bounds, options);
  validate(timing);
  TimedRuns source(model, bounds, timing);
  return run_campaign(
      {.views = *bounds.views,
       .generation_size = 256,
       .properties = model.with_synchrony().property_infos(),
       .awaited = model.properties.size(),
       .milestones = {{"committed", "committed"}, {"broke_synchrony", "broke a guarantee of GST"}}},
      options, source);
}

}  // namespace beegees::timed
