#include "checker/nodes/fuzz.hpp"

#include "checker/nodes/plan_corpus.hpp"
#include "checker/nodes/scheduler.hpp"
#include "checker/nodes/shrink.hpp"

namespace beegees::nodes {
namespace {

/// Runs that follow random plans, many of which start as one in the corpus does.
class PlannedRuns final : public RunSource {
 public:
  PlannedRuns(HostPool& hosts, const Scope& scope, std::span<const Property> properties,
              const FuzzOptions& options)
      : hosts_(hosts), scope_(scope), properties_(properties), options_(options) {}

  CampaignResult run() && {
    const bool is_witness = entry_of(properties_.front()).kind == PropertyKind::witness;
    CampaignTerms terms{
        .views = scope_.views,
        .generation_size = trials_.size(),
        .properties = {},
        .awaited = is_witness ? 0U : 1U,
        .milestones = {
            {"committed", "committed"},
            {"timed_out", "had a timeout that led to a message"},
            {"restarted", scope_.restarts > 0 ? "had a restart" : ""},
            {"flooded", "had a flood that the faulty replicas' bandwidth cut short", true},
            {"violated", counts_violations() ? "had a violation" : ""}}};
    for (const Property property : properties_)
      terms.properties.push_back({entry_of(property).name, entry_of(property).kind});
    CampaignResult result{run_campaign(terms, options_, *this), std::move(runs_with_label_)};

    for (PropertyResult& one : result.results) {
      if (one.verdict == Verdict::violated || one.verdict == Verdict::holds) continue;
      one.views = result.reached[Quantity::view];
      if (has_given_up_ && one.property == entry_of(Property::progress).name)
        one.verdict = Verdict::incomplete;
    }
    if (has_given_up_ && result.cut_short.empty()) {
      result.cut_short = "a run took " + std::to_string(max_run_steps) +
                         " steps, and so no later one has GST. Is there a storm of messages, or a "
                         "timer of no length?";
    }
    return result;
  }

  void prepare(std::uint64_t first_run, std::size_t /*size*/, ThreadPool& /*pool*/) override {
    first_run_ = first_run;
  }

  void play(std::size_t slot, Random random, RunSummary& summary) override {
    Trial& trial = trials_[slot];
    choose_plan(random, trial);
    hosts_.with_host([&](Host& host) {
      Scheduler scheduler(scope_, trial.plan.cluster, host, properties_);
      follow_plan(scheduler, trial, summary);
      // It replays the run, and may start a process for that.
      constexpr std::uint64_t runs_per_check = 256;
      const std::uint64_t number = first_run_ + slot;
      if (number % runs_per_check == 0 || std::has_single_bit(number))
        host.require_determinism(scheduler.world().run());
    });
  }

  std::uint64_t learn_from(std::size_t slot) override {
    const Trial& trial = trials_[slot];
    has_given_up_ = has_given_up_ || trial.is_too_long;
    // Each further stall would be waited out in full.
    if (trial.is_too_long || (trial.stalls && !counts_violations())) has_gst_ = false;
    for (const std::string& label : trial.labels) {
      if (runs_with_label_.size() < most_labels || runs_with_label_.contains(label))
        ++runs_with_label_[label];
    }
    for (std::size_t length = 1; length <= trial.keys.size(); ++length)
      corpus_.record(trial.keys[length - 1], trial.plan, length, length > trial.prefix_length);
    return corpus_.states();
  }

 private:
  static constexpr std::size_t most_labels = 32;

  struct Trial {
    Plan plan{};
    std::size_t prefix_length = 0;       ///< How many of its episodes come from the corpus.
    std::vector<Coverage::Keys> keys{};  ///< By episode.
    std::vector<std::string> labels{};   ///< Of what honest replicas have sent.
    bool floods = false;
    bool stalls = false;
    bool is_too_long = false;
  };

  bool judges(Property property) const { return std::ranges::count(properties_, property) > 0; }
  bool judges_only_liveness() const {
    return !judges(Property::safety) &&
           std::ranges::all_of(properties_, [](Property one) { return is_built_in(one); });
  }
  bool counts_violations() const { return options_.least_runs > 0; }

  void choose_plan(Random& random, Trial& trial) const {
    const Plan* rare =
        options_.guided && random.flip(Chance::often) ? corpus_.pick(random) : nullptr;
    trial = {rare != nullptr ? *rare : Plan{random.next()}};
    trial.prefix_length = trial.plan.length();
    const bool is_timely =
        has_gst_ && random.flip(judges_only_liveness() ? Chance::always : Chance::sometimes);
    std::size_t episodes = (is_timely ? 0 : rare != nullptr ? 1 : 3) + random.below(4);
    if (random.flip(Chance::seldom)) episodes += heavy_tailed(random, 16, 1000);
    while (episodes-- > 0) trial.plan.episodes.push_back(random.next());
    if (is_timely) trial.plan.after_gst = random.next();
  }

  void follow_plan(Scheduler& scheduler, Trial& trial, RunSummary& summary) const {
    const World& world = scheduler.world();
    for (std::size_t length = 1; length <= trial.plan.length() && !scheduler.is_over(); ++length) {
      Coverage::Keys keys = scheduler.play_episode(trial.plan.episodes[length - 1]);
      if (length <= PlanCorpus::longest_prefix && !scheduler.is_over())
        trial.keys.push_back(std::move(keys));
    }
    if (trial.plan.after_gst && !world.monitor().is_decisive()) {
      const bool is_long = judges(Property::sequentiality) || *trial.plan.after_gst % 8 == 0;
      trial.floods = scheduler.play_after_gst(*trial.plan.after_gst, is_long ? 6 : 1);
    }
    trial.stalls =
        world.monitor().ruling(Property::progress).violated && judges(Property::progress);
    trial.is_too_long = world.is_too_long();
    summarize(world, trial, summary);
    note_labels(world.run(), trial.labels);
    // To build on a run that has failed would only find the same again.
    if (summary.milestones.back()) trial.keys.clear();
  }

  static void note_labels(const Run& run, std::vector<std::string>& labels) {
    for (const Step& step : run.steps) {
      for_each_effect<Send>(step.done(), [&](const Send& send) {
        const std::string& label = send.caption.label;
        if (!label.empty() && labels.size() < most_labels &&
            std::ranges::find(labels, label) == labels.end() &&
            run.cluster.is_honest(step.instance))
          labels.push_back(label);
      });
    }
  }

  void summarize(const World& world, const Trial& trial, RunSummary& summary) const {
    const Monitor& monitor = world.monitor();
    summary = {.events = world.run().steps.size()};
    for (const Property property : properties_) summary.scores.push_back(monitor.ruling(property));
    const bool dies = monitor.ruling(Property::no_crash).violated;
    const bool fails = dies || std::ranges::any_of(summary.scores, &Score::violated);

    bool has_timed_out = false;
    std::map<InstanceId, std::size_t> starts;
    for (const Step& step : world.run().steps) {
      if (!world.cluster().is_honest(step.instance)) continue;
      has_timed_out = has_timed_out || (step.get<Expiry>() && has_effect<Send>(step.done()));
      if (step.get<Start>()) summary.reached.raise(Quantity::restarts, starts[step.instance]++);
    }
    summary.reached.raise(Quantity::view, monitor.view());
    summary.reached.raise(Quantity::chain, std::min<std::uint64_t>(monitor.height(), UINT32_MAX));
    summary.milestones = {monitor.height() > 0, has_timed_out,
                          summary.reached[Quantity::restarts] > 0, trial.floods, fails};
    if (!fails) return;

    const auto run = std::make_shared<const Run>(world.run());
    summary.add_counterexample = [this, run](std::size_t i, PropertyResult& result,
                                             const Deadline& deadline) {
      add_shrunk(*run, properties_[i], result, deadline);
    };
    if (!dies || (counts_violations() && judges(Property::no_crash))) return;
    summary.judge_death = [this, run](const Deadline& deadline) {
      PropertyResult result{std::string(no_crash_name), Verdict::violated};
      add_shrunk(*run, Property::no_crash, result, deadline);
      return result;
    };
  }

  void add_shrunk(const Run& run, Property property, PropertyResult& result,
                  const Deadline& deadline) const {
    hosts_.with_host([&](Host& host) {
      Counterexample found = shrunk(host, run, property, deadline);
      result.views = found.view;
      result.counterexample.hold(std::move(found.run));
    });
  }

  HostPool& hosts_;
  const Scope& scope_;
  const std::span<const Property> properties_;
  const FuzzOptions& options_;
  bool has_gst_ = scope_.has_gst && std::ranges::any_of(properties_, [](Property property) {
                    return property != Property::safety && property != Property::no_crash;
                  });
  bool has_given_up_ = false;
  std::uint64_t first_run_ = 0;
  std::map<std::string, std::uint64_t> runs_with_label_;
  std::vector<Trial> trials_{64};
  PlanCorpus corpus_{options_.limits.max_memory};
};

/// A node's views cannot be cut out of a run. So if a fork is still long once it is shrunk, search
/// again among runs of few views, for about as long as it took to find.
void look_for_shorter(FuzzResult& result, HostPool& hosts, Scope scope, const FuzzOptions& first,
                      const Deadline& deadline) {
  constexpr std::size_t short_enough = 50;
  const auto steps_of = [](const PropertyResult& one) {
    return one.counterexample.as<Run>().steps.size();
  };
  PropertyResult& found = result.results.front();
  const View last = scope.views;
  const std::array safety{Property::safety};
  for (const View views : {4U, 7U, 12U}) {
    if (steps_of(found) <= short_enough || deadline.has_passed()) return;
    scope.views = std::min(views, last);
    const FuzzOptions options{.seed = first.seed + views,
                              .runs = 1024 + result.runs,
                              .limits = deadline.rest(first.limits),
                              .returns_death = true};
    const PropertyResult other = PlannedRuns(hosts, scope, safety, options).run().results.front();
    if (other.counterexample && steps_of(other) < steps_of(found)) {
      found.views = other.views;
      found.counterexample = other.counterexample;
    }
    if (views >= found.views) return;
  }
}

}  // namespace

HostPool::HostPool(MakeHost make) : make_(std::move(make)) {
  hello_ = idle_.emplace_back(make_())->hello();
}

void HostPool::with_host(const std::function<void(Host&)>& work) {
  std::unique_ptr<Host> host;
  if (const std::scoped_lock lock(mutex_); !idle_.empty()) {
    host = std::move(idle_.back());
    idle_.pop_back();
  }
  if (!host) host = make_();
  work(*host);
  const std::scoped_lock lock(mutex_);
  idle_.push_back(std::move(host));
}

CampaignResult fuzz(HostPool& hosts, const Scope& scope, std::span<const Property> properties,
                    const FuzzOptions& options) {
  validate(scope);
  validate(Bounds{.views = scope.views}, options);
  const Deadline deadline(options.limits);
  CampaignResult result = PlannedRuns(hosts, scope, properties, options).run();
  if (options.shorten && properties.front() == Property::safety &&
      result.results.front().counterexample)
    look_for_shorter(result, hosts, scope, options, deadline);
  result.seconds = deadline.elapsed().count();
  return result;
}

}  // namespace beegees::nodes
