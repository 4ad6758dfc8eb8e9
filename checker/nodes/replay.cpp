#include "checker/nodes/replay.hpp"

#include <set>

#include <fmt/format.h>

#include "checker/nodes/player.hpp"
#include "checker/support/invariant.hpp"
#include "traces/input_error.hpp"
#include "traces/nodes/step_words.hpp"

namespace beegees::nodes {
namespace {

/// For a world in which every step comes with its effects.
class NoHost final : public Host {
 public:
  explicit NoHost(Hello hello) : hello_(std::move(hello)) {}

  const Hello& hello() const override { return hello_; }
  void begin(const Cluster& /*cluster*/) override {}
  Effects step(InstanceId /*instance*/, const Event& /*event*/) override {
    throw std::logic_error("a recorded run asks no node");
  }
  void require_determinism(const Run& /*run*/) override {}

 private:
  Hello hello_;
};

void require_legal(const json::Value& root, const Recording& recording) {
  NoHost nobody(recording.hello);
  World world(recording.run.cluster, nobody);
  const std::optional<Illegal> illegal = play_recorded(world, recording.run);
  if (!illegal) return;
  (illegal->step ? root.at("events").items()[*illegal->step] : root)
      .fail("the run is not legal: " + illegal->objection);
}

void cut_after(View last, Run& run) {
  const std::vector<Origin> origins = origins_of(run);
  const auto end =
      std::ranges::find_if(origins, [last](const Origin& one) { return one.view > last; });
  if (end == origins.end()) return;
  run.steps.resize(static_cast<std::size_t>(end - origins.begin()));
  run.end = run.steps.empty() ? 0 : run.steps.back().time;
  if (run.gst > run.end) run.gst.reset();
}

std::string departure_of(const Run& run, const Trace& file) {
  const auto is_same = [](const Step& one, const Step& other) {
    return one.instance == other.instance && one.effects == other.effects;
  };
  const auto [now, then] = std::ranges::mismatch(run.steps, file.run.steps, is_same);
  if (then == file.run.steps.end()) return "";
  const auto step = static_cast<std::size_t>(then - file.run.steps.begin());
  const StepWords words(file, 200);
  const std::string place = fmt::format("event {}, where {} {}", step + 1,
                                        words.instance(then->instance), words.event(step));
  if (now == run.steps.end() || now->instance != then->instance) return place + ", which cannot be";
  const auto [does, did] = std::ranges::mismatch(now->effects, then->effects);
  if (does == now->effects.end()) return place + ": it no longer " + words.effect(step, *did);
  return place + ": now it " + words.effect(step, *does);
}

Trace replay_on(const ReplayOptions& options, const Trace& file,
                std::span<const Property> properties) {
  Host& host = *options.host;
  World world(file.run.cluster, host);
  const Monitor& monitor = world.monitor();
  follow(world, file.run, [] { return false; });
  const std::string departure = departure_of(world.run(), file);
  // The new run may have longer timers, and so a later deadline.
  if (!departure.empty())
    play_owed(world, [&] {
      return monitor.ruling(Property::progress).tests > 0 || monitor.is_decisive();
    });
  host.require_determinism(world.run());

  Recording recording{file.heading, host.hello(), world.run()};
  recording.heading.protocol = host.hello().name;
  recording.heading.mutations = options.mutations;
  if (!departure.empty()) recording.heading.description.clear();
  Trace trace = judged(std::move(recording), properties);
  trace.departure = departure;
  trace.attack_was_tried = file.first_violation() != nullptr;
  return trace;
}

}  // namespace

Trace replay(const json::Value& root, const ReplayOptions& options) {
  Recording recording = read_recording(root);
  require_legal(root, recording);
  if (options.until) cut_after(*options.until, recording.run);

  std::vector<std::string> names = options.properties;
  std::vector<Property> properties;
  try {
    if (names.empty()) {
      const Hello& hello = options.host != nullptr ? options.host->hello() : recording.hello;
      names = recording.heading.violates;
      for (const Property usual : properties_for(hello, {}))
        names.emplace_back(entry_of(usual).name);
    }
    if (options.extra_property) names.push_back(*options.extra_property);
    properties = properties_for({}, names);
  } catch (const InputError& error) {
    root.fail(error.what());
  }
  Trace file = judged(std::move(recording), properties);
  return options.host != nullptr ? replay_on(options, file, properties) : file;
}

Trace judged(Recording recording, std::span<const Property> properties) {
  NoHost nobody(recording.hello);
  World world(recording.run.cluster, nobody, properties);
  ensure(!play_recorded(world, recording.run), "a run that was played is legal");
  Trace trace(std::move(recording));
  trace.heading.violates.clear();
  std::set<Property> told(properties.begin(), properties.end());
  if (world.monitor().ruling(Property::no_crash).violated) told.insert(Property::no_crash);
  for (const Property property : told) {
    const auto& [name, summary, kind, make] = entry_of(property);
    const Ruling& ruling = world.monitor().ruling(property);
    Account::Outcome outcome{
        result_of(PropertyInfo{name, kind}, ruling, Extent::one_run, world.monitor().view()),
        ruling.step};
    outcome.explanation = ruling.explanation;
    outcome.summary = summary;
    // The story tells the step under this view, although some replica may have got further.
    if (ruling.violated && property != Property::progress) {
      const auto so_far = std::span(trace.origins).first(ruling.step + 1);
      outcome.views = std::ranges::max(so_far, {}, &Origin::view).view;
    }
    trace.outcomes.push_back(std::move(outcome));
    trace.blamed.push_back(ruling.blocks);
    if (ruling.violated) trace.heading.violates.emplace_back(name);
  }
  return trace;
}

}  // namespace beegees::nodes
