#include "checker/fuzz/run_plan.hpp"

#include <algorithm>

#include <rapidcheck.h>

namespace beegees::fuzzing {
namespace {

namespace gen = rc::gen;
using gen::element;
using Draws = std::vector<std::uint32_t>;

/// A stretch of views with one swarm configuration. A violation needs failed views, and then good
/// ones.
struct Segment {
  SwarmConfig swarm{};
  Chance faulty_leader = Chance::never;
  View length = 0;
};

/// A plan as RapidCheck draws it, before the bounds give the numbers a meaning.
struct Draft {
  std::vector<Segment> segments{};  ///< They repeat.
  Draws leaders{};
  std::optional<View> gst{};
  std::uint64_t seed = 0;
};

// Most weights are zero or large, so that a segment leaves some kinds of view out altogether.
rc::Gen<std::array<std::uint8_t, audience_kinds>> audience_weights() {
  return gen::map(gen::arbitrary<std::uint64_t>(), [](std::uint64_t bits) {
    constexpr std::array<std::uint8_t, 4> levels{0, 0, 3, 24};
    std::array<std::uint8_t, audience_kinds> weights{};
    for (std::uint8_t& weight : weights) weight = levels[std::exchange(bits, bits / 4) % 4];
    weights[bits % audience_kinds] += 8;
    return weights;
  });
}

rc::Gen<SwarmConfig> swarm_configs() {
  using enum Chance;
  using enum Preference;
  constexpr int fields = static_cast<int>(Departure::mail_content);
  const auto field_or_any = [](int i) {
    return i < fields ? static_cast<Departure>(i) : Departure::none;
  };
  const auto preferences = element(none, none, none, stalest, freshest, leaders_side);
  return gen::build<SwarmConfig>(
      gen::set(&SwarmConfig::audience_weights, audience_weights()),
      gen::set(&SwarmConfig::listeners, preferences), gen::set(&SwarmConfig::speakers, preferences),
      gen::set(&SwarmConfig::sides, gen::arbitrary<std::uint32_t>()),
      gen::set(&SwarmConfig::fast_path, element(never, sometimes, half, often, always)),
      gen::set(&SwarmConfig::bare_quorum, element(never, half, mostly, always)),
      gen::set(&SwarmConfig::loss, element(never, never, never, seldom, sometimes)),
      gen::set(&SwarmConfig::haste, element(never, never, never, never, seldom, half)),
      gen::set(&SwarmConfig::impatience, element(never, never, half, always)),
      gen::set(&SwarmConfig::noise, element(never, never, rarely, rarely, seldom, sometimes)),
      gen::set(&SwarmConfig::crash, element(never, rarely, seldom, half)),
      gen::set(&SwarmConfig::silence, element(never, never, seldom, half)),
      gen::set(&SwarmConfig::equivocation, element(seldom, half, always, always)),
      gen::set(&SwarmConfig::branching, element(never, never, half, always)),
      gen::set(&SwarmConfig::cheating, element(never, never, seldom, half)),
      gen::set(&SwarmConfig::field, gen::map(gen::inRange(0, 2 * fields), field_or_any)),
      gen::set(&SwarmConfig::odd_mail, element(never, never, seldom, half)),
      gen::set(&SwarmConfig::repeated_mail, element(never, never, never, sometimes)));
}

rc::Gen<std::optional<View>> gst_views(const Bounds& bounds) {
  auto never = gen::just(std::optional<View>{});
  const auto between = [](View first, View last) {
    return gen::cast<std::optional<View>>(gen::inRange<View>(first, last + 1));
  };
  if (bounds.gst.kind == GstPolicy::Kind::never) return never;
  if (bounds.gst.kind == GstPolicy::Kind::fixed) return gen::just(std::optional(bounds.gst.view));
  return gen::oneOf(never, between(1, *bounds.views), between(1, (*bounds.views + 3) / 4));
}

rc::Gen<Draft> drafts(const Bounds& bounds) {
  using enum Chance;
  constexpr std::size_t segments_per_run = 3;
  const View longest_segment = std::clamp<View>(*bounds.views / 2, 1, 12);
  const auto segments = gen::build<Segment>(
      gen::set(&Segment::swarm, swarm_configs()),
      gen::set(&Segment::faulty_leader, element(seldom, sometimes, half, half, mostly, always)),
      gen::set(&Segment::length, gen::inRange<View>(1, longest_segment + 1)));
  return gen::build<Draft>(
      gen::set(&Draft::segments, gen::container<std::vector<Segment>>(segments_per_run, segments)),
      gen::set(&Draft::leaders,
               gen::container<Draws>(*bounds.views + 1, gen::arbitrary<std::uint32_t>())),
      gen::set(&Draft::gst, gst_views(bounds)),
      gen::set(&Draft::seed, gen::arbitrary<std::uint64_t>()));
}

ReplicaId elect(const ReplicaSet& candidates, const ReplicaSet& honest, Chance faulty,
                Random random) {
  const ReplicaSet favoured = random.flip(faulty) ? candidates - honest : candidates & honest;
  return random.pick(favoured.empty() ? candidates : favoured);
}

void favour(Departure kind, SwarmConfig& swarm) {
  if (is_in_block(kind)) {
    swarm.field = kind;
    swarm.cheating = Chance::half;
  } else if (kind == Departure::mail_content) {
    swarm.odd_mail = swarm.cheating = Chance::half;
  } else if (kind == Departure::mail_repeats) {
    swarm.repeated_mail = Chance::half;
  } else if (kind == Departure::timing) {
    swarm.noise = Chance::sometimes;
    swarm.haste = Chance::half;
  }
}

/// Byzantine leaders follow each other, and build on each other's blocks without a new QC. Mostly
/// it is the same replicas that get those blocks.
void withhold_commits(View views, Segment& segment, Random& random) {
  segment.faulty_leader = Chance::always;
  segment.length = heavy_tailed(random, views, views) + 1;
  SwarmConfig& swarm = segment.swarm;
  swarm.certifies = swarm.fast_path = swarm.silence = swarm.cheating = Chance::never;
  swarm.equivocation = swarm.haste = swarm.branching = Chance::never;
  swarm.audience_weights = {};
  const Audience audience = random.flip(Chance::half) ? Audience::one : Audience::everyone;
  swarm.audience_weights[static_cast<std::size_t>(audience)] = 1;
  if (random.flip(Chance::often)) swarm.listeners = Preference::freshest;
}

void stretch(const Bounds& bounds, Segment& segment, Random& random) {
  using enum Quantity;
  constexpr std::uint32_t thrift = 16;
  SwarmConfig& swarm = segment.swarm;
  const Quantity quantity = random.pick(std::array{uncommitted, uncommitted, batch, batch, requests,
                                                   flood, views_ahead, restarts, signer});
  const std::uint32_t amount = heavy_tailed(random, quantity, thrift);
  if (quantity == uncommitted) {
    withhold_commits(*bounds.views, segment, random);
  } else if (quantity == batch) {
    swarm.batch = amount;
  } else {
    if (quantity == signer) swarm.signer = amount;
    swarm.burst = quantity;
    swarm.burst_size = amount;
    swarm.noise = std::max(swarm.noise, Chance::seldom);
  }
}

/// The others go on without `replica`, with the help of the Byzantine ones.
void cut_off(ReplicaId replica, RunPlan& plan, Random& random) {
  const auto views = static_cast<View>(plan.views.size());
  const View skipped = random.flip(Chance::half) ? 0 : random.below(views);
  const View length = 2 + heavy_tailed(random, views, views);
  for (ViewPlan& view : plan.views | std::views::drop(skipped) | std::views::take(length)) {
    SwarmConfig& swarm = view.swarm;
    swarm.cut_off = replica;
    swarm.audience_weights[static_cast<std::size_t>(Audience::everyone)] = 255;
    swarm.silence = swarm.loss = swarm.haste = swarm.cheating = Chance::never;
  }
}

RunPlan plan_of(const Bounds& bounds, Draft draft, std::span<const Departure> focus) {
  Random random(draft.seed);
  for (Segment& segment : draft.segments) {
    if (!focus.empty() && random.flip(Chance::half)) favour(random.pick(focus), segment.swarm);
    if (random.flip(focus.empty() ? Chance::seldom : Chance::sometimes))
      stretch(bounds, segment, random);
  }
  // The shortest attacks keep to one way of doing things from the first view to the last.
  if (random.flip(Chance::sometimes)) draft.segments.resize(1);
  RunPlan plan{random_placement(bounds, random)};
  plan.setup.gst = draft.gst;
  const ReplicaSet honest = plan.setup.honest();
  auto& leaders = plan.setup.config.leaders;
  std::size_t segment = 0;
  View segment_end = draft.segments[segment].length;
  for (View view = 1; view <= draft.leaders.size(); ++view) {
    if (view > segment_end) {
      segment = (segment + 1) % draft.segments.size();
      segment_end += draft.segments[segment].length;
    }
    const ReplicaSet candidates = bounds.leaders.candidates(plan.setup.config, view);
    leaders.push_back(elect(candidates, honest, draft.segments[segment].faulty_leader,
                            Random(draft.leaders[view - 1])));
    if (view <= *bounds.views) plan.views.push_back({draft.segments[segment].swarm, random.next()});
  }
  if (random.flip(Chance::seldom)) cut_off(random.pick(honest), plan, random);
  return plan;
}

}  // namespace

PlanGenerator::PlanGenerator(const Bounds& bounds, std::vector<Departure> focus)
    : bounds_(bounds),
      generate_([bounds, focus = std::move(focus), draft = drafts(bounds)](std::uint64_t seed) {
        return plan_of(bounds, draft(rc::Random(seed), rc::kNominalSize).value(), focus);
      }) {}

RunPlan RunPlan::prefix(std::size_t length) const {
  const auto last = static_cast<View>(length);
  RunPlan start{setup, {views.begin(), views.begin() + last}};
  start.setup.config.leaders.resize(last);
  start.setup.config.leaders.shrink_to_fit();
  if (!start.setup.after_gst(last)) start.setup.gst.reset();
  return start;
}

RunPlan PlanGenerator::abridge(RunPlan prefix, Random& random) {
  const std::size_t views = prefix.views.size();
  const View length = 1 + random.below(random.flip(Chance::half) ? 1 : views);
  const View skipped = random.flip(Chance::sometimes) ? 0 : random.below(views - length + 1);
  const auto cut = [&](auto& list) {
    list.erase(list.begin() + skipped, list.begin() + skipped + length);
  };
  cut(prefix.views);
  cut(prefix.setup.config.leaders);
  if (std::optional<View>& gst = prefix.setup.gst; gst > skipped) {
    *gst -= std::min(length, *gst - skipped - 1);
  }
  return prefix;
}

void PlanGenerator::splice(const RunPlan& prefix, RunPlan& plan, Random& random) const {
  const auto prefix_views = static_cast<View>(prefix.views.size());
  Setup& setup = plan.setup;
  std::ranges::copy(prefix.views, plan.views.begin());
  setup.byzantine = prefix.setup.byzantine;
  setup.crashed = prefix.setup.crashed;

  if (bounds_.gst.kind == GstPolicy::Kind::any) {
    if (prefix.setup.gst) {
      setup.gst = prefix.setup.gst;
    } else if (setup.after_gst(prefix_views)) {
      setup.gst = random.flip(Chance::half) ? std::optional(prefix_views + 1) : std::nullopt;
    }
  }

  auto& leaders = setup.config.leaders;
  std::ranges::copy(prefix.setup.config.leaders, leaders.begin());
  if (bounds_.leaders.kind == LeaderPolicy::Kind::all) return;
  for (View view = 1; view <= leaders.size(); ++view) {
    const ReplicaSet allowed = bounds_.leaders.candidates(setup.config, view);
    if (!allowed.contains(leaders[view - 1])) leaders[view - 1] = random.pick(allowed);
  }
}

}  // namespace beegees::fuzzing
