#include "checker/nodes/shrink.hpp"

#include "checker/campaign/shrinker.hpp"
#include "checker/nodes/player.hpp"
#include "traces/nodes/causes.hpp"

namespace beegees::nodes {
namespace {

/// A script has the steps that the adversary chose. Playing it adds those that GST calls for.
class ScriptShrinker {
 public:
  ScriptShrinker(Host& host, Property property, const Deadline& deadline)
      : host_(host), property_(property), deadline_(deadline) {}

  Counterexample shrink_run(const Run& run) && {
    // A property of the program's own may or may not need GST.
    bool fails = keep_if_failing(run);
    if (!fails && !std::exchange(needs_gst_, true)) fails = keep_if_failing(run);
    if (!fails) refuse_unrepeatable(entry_of(property_).name);
    host_.require_determinism(played_);
    const Run whole = script_;
    commits_ = tests_;

    // A hang takes long to tell, and most cuts leave it in.
    host_.set_impatient(true);
    cut_wholesale();
    const Retry retry = std::bind_front(&ScriptShrinker::with_cut, this);
    script_ = shrink(failure_of(script_), retry, {.deadline = deadline_}).run.as<Run>();
    sort_by_view();
    host_.set_impatient(false);
    if (!keep_if_failing(script_)) keep_if_failing(whole);
    return {std::move(played_), view_, script_.steps.size()};
  }

 private:
  static Failure failure_of(const Run& script) {
    Failure failure{script.cluster.setup, script.steps.size()};
    failure.run.hold(script);
    return failure;
  }

  bool keep_if_failing(Run script) {
    if (!needs_gst_) script.gst.reset();
    World world(script.cluster, host_, {&property_, 1});
    const Monitor& monitor = world.monitor();
    const auto is_done = [&] {
      return monitor.ruling(property_).violated ||
             monitor.ruling(Property::progress).tests > commits_;
    };
    // Up to its last step, so that it is `play_owed` that finds the time to be up.
    script.end = script.steps.empty() ? 0 : script.steps.back().time;
    script.end = std::max(script.end, script.gst.value_or(0));
    follow(world, script, is_done);
    play_owed(world, is_done);
    if (!monitor.ruling(property_).violated) return false;

    played_ = world.run();
    view_ = monitor.ruling(property_).view;
    tests_ = monitor.ruling(Property::progress).tests;
    script_ = played_;
    if (!script_.gst) return true;
    std::erase_if(script_.steps, [this](const Step& step) { return played_.is_after_gst(step); });
    for (Step& step : script.steps) {
      if (!script.is_after_gst(step)) continue;
      step.time += *played_.gst - *script.gst;
      if (step.time <= played_.end) script_.steps.push_back(std::move(step));
    }
    return true;
  }

  bool keep_without(const auto& is_needless) {
    Run script = script_;
    return !deadline_.has_passed() && std::erase_if(script.steps, is_needless) > 0 &&
           keep_if_failing(std::move(script));
  }

  void cut_wholesale() {
    const Cluster cluster = script_.cluster;
    // Where signatures are marked, a Byzantine replica needs no instance to send what it sent.
    keep_without([&](const Step& step) { return cluster.is_byzantine(step.instance); });
    if (keep_without([&](const Step& step) { return script_.is_after_gst(step); })) return;
    keep_without([&](const Step& step) {
      const auto* receive = step.get<Receive>();
      return script_.is_after_gst(step) && cluster.is_honest(step.instance) &&
             (receive == nullptr || cluster.is_honest(receive->from));
    });
  }

  std::optional<Failure> with_cut(const Failure& failure, const Cut& cut) {
    Run script = failure.run.as<Run>();
    // The tool cannot renumber the views in a node's messages.
    if (cut.setup.config.leaders != script.cluster.setup.config.leaders) return std::nullopt;
    script.cluster.setup = cut.setup;
    script.steps.erase(script.steps.begin() + static_cast<std::ptrdiff_t>(cut.first_step),
                       script.steps.begin() + static_cast<std::ptrdiff_t>(cut.last_step));
    if (!keep_if_failing(std::move(script))) return std::nullopt;
    return failure_of(script_);
  }

  /// The story then tells each view once, and no time goes by idly.
  void sort_by_view() {
    const std::vector<Origin> origins = origins_of(script_);
    std::multimap<View, Step> early;
    Run sorted{script_.cluster, {}, script_.gst ? std::optional<Time>(0) : std::nullopt};
    for (std::size_t i = 0; i < origins.size() && !script_.is_after_gst(script_.steps[i]); ++i)
      early.emplace(origins[i].view, script_.steps[i])->second.time = 0;
    for (auto& [view, step] : early) sorted.steps.push_back(std::move(step));
    if (sorted.gst && !sorted.steps.empty()) sorted.gst = 1;
    for (Step step : std::span(script_.steps).subspan(sorted.steps.size())) {
      step.time += *sorted.gst - *script_.gst;
      sorted.steps.push_back(std::move(step));
    }
    const Run unsorted = script_;
    if (keep_if_failing(std::move(sorted)) && script_.steps.size() > unsorted.steps.size())
      script_ = unsorted;
  }

  Host& host_;
  const Property property_;
  const Deadline& deadline_;
  bool needs_gst_ = property_ == Property::progress || property_ == Property::sequentiality;
  /// A run in which all commit more often than in the first one is given up.
  std::uint64_t commits_ = UINT64_MAX;

  // Of the last run that failed.
  Run script_;
  Run played_;
  View view_ = 0;
  std::uint64_t tests_ = 0;
};

}  // namespace

Counterexample shrunk(Host& host, const Run& run, Property property, const Deadline& deadline) {
  return ScriptShrinker(host, property, deadline).shrink_run(run);
}

}  // namespace beegees::nodes
