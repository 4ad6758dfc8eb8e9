#include "checker/fuzz/fuzz.hpp"

#include "checker/fuzz/interleave.hpp"
#include "checker/fuzz/scheduler.hpp"
#include "checker/fuzz/shrink.hpp"
#include "checker/fuzz/situation.hpp"
#include "checker/model/healing.hpp"

namespace beegees {
namespace fuzzing {
namespace {

Run transcribe(const Model& model, const Bounds& bounds, const RunPlan& plan,
               View views = max_fuzz_views) {
  Run run{plan.setup};
  for (Scheduler scheduler(model, bounds, plan, &run.actions);
       scheduler.view() < views && scheduler.play_view();) {
  }
  return run;
}

/// Runs that follow random plans, most of which start as one in the corpus does.
class GuidedRuns final : public RunSource {
 public:
  GuidedRuns(const Model& model, const Bounds& bounds, const FuzzOptions& options,
             const Steering& steering)
      : model_(model), bounds_(bounds), options_(options), steering_(steering) {}

  FuzzResult run() && {
    const bool materializes = model_.protocol->traits().reported == Traits::Reported::latest_vote;
    // While a property stands, a violation of `synchrony` does not end the campaign.
    return run_campaign({.views = *bounds_.views,
                         .generation_size = trials_.size(),
                         .properties = (heals_ ? model_.with_synchrony() : model_).property_infos(),
                         .awaited = model_.properties.size(),
                         .milestones = {{"committed", "committed"},
                                        {"forked", "forked the block tree"},
                                        {"materialized", materializes ? "materialized a QC" : ""}},
                         .first_generation_size = first_generation},
                        options_, *this);
  }

  void prepare(std::uint64_t first_run, std::size_t size, ThreadPool& pool) override {
    first_run_ = first_run;
    pool.for_each((size + runs_per_plan - 1) / runs_per_plan, [&](std::size_t i) {
      plans_[i] = generator_.generate(~options_.random_for(first_run + i).next());
    });
  }

  void play(std::size_t slot, Random random, RunSummary& summary) override {
    Trial& trial = trials_[slot];
    choose_plan(plans_[slot / runs_per_plan], random, trial);
    const bool is_inspected = steering_.inspect && first_run_ + slot < options_.least_runs;
    const auto work = [this, slot, random, is_inspected](const Model& model, RunSummary& into) {
      follow_plan(model, slot, random, is_inspected, into);
    };
    try {
      work(slot % runs_per_full_call == 0 ? fully_called_ : model_, summary);
    } catch (const RulesDied& death) {
      summary.judge_death = [this, death, work](const Deadline& deadline) {
        RunSummary unused;
        return judge_death(
            death, model_, bounds_, {}, [&](const Model& model) { work(model, unused); }, deadline);
      };
    }
  }

  std::uint64_t learn_from(std::size_t slot) override {
    const auto& [plan, prefix_views, first_view, situations] = trials_[slot];
    for (View view = first_view; const auto& [key, nearness] : situations) {
      corpus_.record(key, plan, view, view >= prefix_views, nearness);
      ++view;
    }
    return corpus_.states();
  }

 private:
  // RapidCheck takes about as long over a plan as a run takes, so several runs share one.
  static constexpr std::size_t runs_per_plan = 16;
  static constexpr std::size_t first_generation = 256;
  /// The last view of a run whose state is worth keeping. A later one would make a long prefix.
  static constexpr View deepest_view = 64;

  struct Trial {
    RunPlan plan{};
    View prefix_views = 0;  ///< How many of its views come from the corpus.
    View first_view = 1;    ///< Of the situations. The corpus knows those of a whole prefix.
    std::vector<Situation> situations{};
  };

  void follow_plan(const Model& model, std::size_t slot, Random random, bool is_inspected,
                   RunSummary& summary) {
    Trial& trial = trials_[slot];
    const bool is_played_twice = random.flip(Chance::rarely);
    std::vector<Action> actions;
    Scheduler scheduler(model, bounds_, trial.plan,
                        is_inspected || is_played_twice ? &actions : nullptr);
    trial.situations.clear();
    // A state after the last view leaves nothing to explore.
    const View deepest = std::min(*bounds_.views - 1, deepest_view);
    // In a run without GST, the network heals at the end.
    const View last_before_gst =
        std::min(trial.plan.setup.gst.value_or(max_fuzz_views + 1) - 1, *bounds_.views);
    Score in_step;
    while (scheduler.play_view()) {
      if (heals_ && scheduler.view() == last_before_gst) {
        in_step = {.tests = 1,
                   .violated = !heal(scheduler.world()).stuck.empty(),
                   .view = last_before_gst};
      }
      const View view = scheduler.view();
      if (view < trial.first_view || view > deepest) continue;
      trial.situations.push_back(
          situation_of(scheduler.world(), scheduler.observer(), view, *bounds_.views - view));
    }
    if (is_inspected) steering_.inspect(first_run_ + slot, {trial.plan.setup, actions});
    const World& world = scheduler.world();
    summary.scores.assign(world.scores().begin(), world.scores().end());
    summary.events = scheduler.observer().events();
    summary.reached = scheduler.observer().ranges();
    summary.milestones = scheduler.observer().milestones();
    if (world.monitor().violated() != 0) {
      summary.add_counterexample = [this, plan = trial.plan](std::size_t i, PropertyResult& result,
                                                             const Deadline& deadline) {
        add_shrunk(result, model_, i, transcribe(model_, bounds_, plan), bounds_, deadline);
      };
    } else if (is_played_twice) {
      play_again_interleaved(model, {trial.plan.setup, actions}, random, summary);
    }
    if (heals_) add_healing(in_step, trial.plan, summary);
  }

  void add_healing(const Score& in_step, const RunPlan& plan, RunSummary& summary) const {
    summary.scores.push_back(in_step);
    if (!in_step.violated) return;
    summary.add_counterexample =
        [this, plan, views = in_step.view, others = std::move(summary.add_counterexample)](
            std::size_t i, PropertyResult& result, const Deadline& deadline) {
          if (i < model_.properties.size()) return others(i, result, deadline);
          Run run = transcribe(model_, bounds_, plan, views);
          run.setup.gst.reset();
          run.actions.emplace_back(Heal{});
          add_shrunk(result, model_.with({&synchrony_property()}), 0, run, bounds_, deadline);
        };
  }

  // The scheduler keeps replicas roughly in step, and a property may come to rely on that.
  void play_again_interleaved(const Model& model, Run run, Random& random,
                              RunSummary& summary) const {
    World world(model, run.setup);
    run.actions = play_interleaved(world, run.actions, random);
    for (std::size_t i = 0; i < summary.scores.size(); ++i) {
      const Score& score = world.scores()[i];
      if (score.violated || (score.reached && !summary.scores[i].reached))
        summary.scores[i] = score;
    }
    if (world.monitor().violated() == 0) return;
    summary.add_counterexample = [this, run = std::move(run)](std::size_t i, PropertyResult& result,
                                                              const Deadline& deadline) {
      add_shrunk(result, model_, i, run, bounds_, deadline);
    };
  }

  void choose_plan(const RunPlan& fresh, Random& random, Trial& trial) const {
    trial.plan = fresh;
    for (ViewPlan& view : trial.plan.views) view.seed = random.next();
    trial.prefix_views = 0;
    trial.first_view = 1;
    if (!options_.guided || !random.flip(Chance::often)) return;
    constexpr int contenders = 16;
    const RunPlan* prefix = random.below(3) == 0 ? corpus_.pick_near(random) : nullptr;
    if (prefix != nullptr && random.flip(spares_gst_)) trial.plan.setup.gst.reset();
    if (prefix == nullptr) prefix = corpus_.pick_rare(random, contenders);
    if (prefix == nullptr) return;
    std::optional<RunPlan> abridged;
    if (random.flip(Chance::sometimes))
      prefix = &abridged.emplace(PlanGenerator::abridge(*prefix, random));
    trial.prefix_views = static_cast<View>(prefix->views.size());
    if (!abridged) trial.first_view = trial.prefix_views;
    generator_.splice(*prefix, trial.plan, random);
  }

  /// GST only gets in the way of a fork, but some properties say nothing without it.
  Chance chance_to_spare_gst() const {
    if (bounds_.gst.kind != GstPolicy::Kind::any) return Chance::never;
    const auto needs_it = [](const Property* property) { return may_need_gst(*property); };
    if (std::ranges::all_of(model_.properties, needs_it)) return Chance::never;
    return std::ranges::any_of(model_.properties, needs_it) ? Chance::half : Chance::always;
  }

  const Model& model_;
  const Model fully_called_ = with_every_function_called(model_);
  const Bounds& bounds_;
  const FuzzOptions& options_;
  const Steering& steering_;
  const bool heals_ = steering_.heals && bounds_.gst.kind != GstPolicy::Kind::never &&
                      synchronizes_own_views(*model_.protocol, bounds_.replicas);
  const Chance spares_gst_ = chance_to_spare_gst();
  PlanGenerator generator_{bounds_, steering_.focus};
  std::uint64_t first_run_ = 0;
  // It stays under 1 GiB.
  Corpus<RunPlan> corpus_{1 << 18, deepest_view * (sizeof(ViewPlan) + sizeof(ReplicaId)),
                          options_.limits.max_memory};
  // Each holds a plan, which is as long as a run.
  std::vector<Trial> trials_{first_generation *
                             std::clamp<std::size_t>(128 / *bounds_.views, 2, 8)};
  std::vector<RunPlan> plans_{trials_.size() / runs_per_plan};
};

/// Shrinking keeps the plot of a failure, and another plot may be shorter. So search again, for a
/// fixed amount of work, with one view fewer each time. Returns `FuzzResult::death`.
std::optional<PropertyResult> look_for_shorter(PropertyResult& found, const Model& model,
                                               Bounds bounds, const FuzzOptions& first,
                                               const Steering& steering, const Deadline& deadline) {
  constexpr std::uint64_t work = 100'000;  // in runs times replicas
  while (found.counterexample && found.views > 1 && !deadline.has_passed()) {
    bounds.views = found.views - 1;
    if (!found.counterexample.as<Run>().setup.gst) bounds.gst = {GstPolicy::Kind::never};
    const FuzzOptions options{.seed = first.seed,
                              .runs = work / bounds.replicas,
                              .limits = deadline.rest(first.limits),
                              .returns_death = first.returns_death};
    FuzzResult result = GuidedRuns(model, bounds, options, steering).run();
    if (result.death) return std::move(result.death);
    PropertyResult& shorter = result.results.front();
    if (!shorter.counterexample || shorter.views >= found.views) break;
    found.views = shorter.views;
    found.counterexample = std::move(shorter.counterexample);
  }
  return std::nullopt;
}

}  // namespace
}  // namespace fuzzing

FuzzResult fuzz(const Model& model, const Bounds& bounds, const FuzzOptions& options,
                const Steering& steering) {
  validate(bounds, options);
  const Deadline deadline(options.limits);
  FuzzResult result = fuzzing::GuidedRuns(model, bounds, options, steering).run();
  for (std::size_t i = 0; options.shorten && !result.death && i < model.properties.size(); ++i) {
    if (auto death =
            fuzzing::look_for_shorter(result.results[i], model.with({model.properties[i]}), bounds,
                                      options, {.focus = steering.focus}, deadline))
      result.end_with(*std::move(death));
  }
  result.seconds = deadline.elapsed().count();
  return result;
}

void shrink_leads(const Model& model, std::span<const Lead> leads, bool allows_byzantine,
                  const Deadline& deadline) {
  for (const Lead& lead : leads) {
    if (deadline.has_passed()) return;
    auto found = judge_hostile_death(model.with({}), lead.work, deadline);
    if (found && (allows_byzantine || found->counterexample.as<Run>().setup.byzantine.empty()))
      throw FatalRun(*std::move(found));
  }
}

void follow_up_deaths(const Model& model, Bounds bounds, std::span<const Lead> leads,
                      const Limits& limits) {
  const Deadline deadline(limits);
  // Rules that are meant only for crash faults owe nothing to a Byzantine replica.
  shrink_leads(model, leads, bounds.byzantine > 0, deadline);
  if (deadline.has_passed()) return;
  std::vector<Departure> focus;
  for (const Lead& lead : leads) focus.push_back(lead.departure);
  const Model rules = with_every_function_called(model.with({&no_crash_property()}));
  bounds.byzantine = std::min(bounds.byzantine, Config{bounds.replicas}.tolerated_faults());
  bounds.equivocations = std::max<std::size_t>(bounds.equivocations, 8);
  for (const View views : {4U, 12U, 48U, 300U}) {
    constexpr std::uint64_t work = 400'000;  // in runs times replicas times views
    bounds.views = views;
    fuzz(rules, bounds,
         {.seed = views,
          .runs = 1 + work / bounds.replicas / views,
          .limits = deadline.rest(limits)},
         {.focus = focus});
  }
}

std::vector<Run> random_runs(const Model& model, const Bounds& bounds, std::uint64_t first_seed,
                             std::size_t count) {
  validate(bounds, {});
  const fuzzing::PlanGenerator generator(bounds);
  std::vector<Run> runs;
  runs.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const auto play = [&, plan = generator.generate(first_seed + i)](const Model& rules) {
      return fuzzing::transcribe(rules, bounds, plan);
    };
    try {
      runs.push_back(play(model));
    } catch (const RulesDied& death) {
      throw FatalRun(judge_death(death, model, bounds, {}, play, Deadline()));
    }
  }
  return runs;
}

}  // namespace beegees
