#include "checker/fuzz/plan.hpp"

#include <algorithm>
#include <numeric>

#include <rapidcheck.h>

namespace beegees::fuzzing {
namespace {

namespace gen = rc::gen;
using Draws = std::vector<std::uint32_t>;

/// A stretch of views with one bias. Runs need both storms, to set a trap, and calm, to spring it.
struct Spell {
  Bias bias{};
  Chance faulty_leader = Chance::never;
  View length = 0;
};

/// A plan as RapidCheck draws it, before the bounds give the numbers a meaning.
struct Draft {
  std::vector<Spell> spells{};  ///< They repeat.
  Draws leaders{};
  std::optional<View> gst{};
  std::uint64_t seed = 0;
};

template <class... Chances>
rc::Gen<Chance> chances(Chances... values) {
  return gen::element(values...);
}

// Most weights are zero or large, so that a spell leaves some kinds of view out altogether.
rc::Gen<std::array<std::uint8_t, audience_kinds>> audience_weights() {
  return gen::map(gen::arbitrary<std::uint64_t>(), [](std::uint64_t bits) {
    constexpr std::array<std::uint8_t, 4> levels{0, 0, 3, 24};
    std::array<std::uint8_t, audience_kinds> weights{};
    for (std::uint8_t& weight : weights) weight = levels[std::exchange(bits, bits / 4) % 4];
    weights[bits % audience_kinds] += 8;
    return weights;
  });
}

rc::Gen<Bias> biases() {
  using enum Chance;
  using enum Preference;
  const auto preferences = gen::element(none, none, none, stalest, freshest, leaders_side);
  return gen::build<Bias>(
      gen::set(&Bias::audience_weights, audience_weights()),
      gen::set(&Bias::listeners, preferences), gen::set(&Bias::speakers, preferences),
      gen::set(&Bias::sides, gen::arbitrary<std::uint32_t>()),
      gen::set(&Bias::fast_path, chances(never, sometimes, half, often, always)),
      gen::set(&Bias::bare_quorum, chances(never, half, mostly, always)),
      gen::set(&Bias::loss, chances(never, never, never, seldom, sometimes)),
      gen::set(&Bias::haste, chances(never, never, never, never, seldom, half)),
      gen::set(&Bias::noise, chances(never, never, rarely, rarely, seldom, sometimes)),
      gen::set(&Bias::crash, chances(never, rarely, seldom, half)),
      gen::set(&Bias::silence, chances(never, never, seldom, half)),
      gen::set(&Bias::equivocation, chances(seldom, half, always, always)),
      gen::set(&Bias::cheating, chances(never, never, seldom, half)));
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
  constexpr std::size_t spells_per_run = 3;
  const View longest_spell = std::clamp<View>(*bounds.views / 2, 1, 12);
  const auto spells = gen::build<Spell>(
      gen::set(&Spell::bias, biases()),
      gen::set(&Spell::faulty_leader, chances(seldom, sometimes, half, half, mostly, always)),
      gen::set(&Spell::length, gen::inRange<View>(1, longest_spell + 1)));
  return gen::build<Draft>(
      gen::set(&Draft::spells, gen::container<std::vector<Spell>>(spells_per_run, spells)),
      gen::set(&Draft::leaders,
               gen::container<Draws>(*bounds.views + 1, gen::arbitrary<std::uint32_t>())),
      gen::set(&Draft::gst, gst_views(bounds)),
      gen::set(&Draft::seed, gen::arbitrary<std::uint64_t>()));
}

// As in `fault_placements`, but one at random: at n = 31 there are too many to list.
void place_faults(const Bounds& bounds, Setup& setup, Dice& dice) {
  std::vector<ReplicaId> ids(bounds.replicas);
  std::iota(ids.rbegin(), ids.rend(), 0);
  if (bounds.leaders.kind == LeaderPolicy::Kind::round_robin) dice.shuffle(ids);
  for (std::size_t i = 0; i < bounds.byzantine + bounds.crashed; ++i) {
    (i < bounds.byzantine ? setup.byzantine : setup.crashed).insert(ids[i]);
  }
}

ReplicaId elect(const ReplicaSet& candidates, const ReplicaSet& honest, Chance faulty, Dice dice) {
  const ReplicaSet favoured = dice.roll(faulty) ? candidates - honest : candidates & honest;
  return dice.pick(favoured.empty() ? candidates : favoured);
}

Plan plan_of(const Bounds& bounds, const Draft& draft) {
  Dice dice(draft.seed);
  Plan plan{{.config = {.replicas = bounds.replicas}, .gst = draft.gst}};
  place_faults(bounds, plan.setup, dice);
  const ReplicaSet honest = plan.setup.honest();
  auto& leaders = plan.setup.config.leaders;
  std::size_t spell = 0;
  View spell_end = draft.spells[spell].length;
  for (View view = 1; view <= draft.leaders.size(); ++view) {
    if (view > spell_end) {
      spell = (spell + 1) % draft.spells.size();
      spell_end += draft.spells[spell].length;
    }
    const ReplicaSet candidates =
        bounds.leaders.candidates(bounds.replicas, view, leaders.empty() ? 0 : leaders.back());
    leaders.push_back(elect(candidates, honest, draft.spells[spell].faulty_leader,
                            Dice(draft.leaders[view - 1])));
    if (view <= *bounds.views) plan.views.push_back({draft.spells[spell].bias, dice.next()});
  }
  return plan;
}

}  // namespace

struct Planner::Generator {
  rc::Gen<Draft> drafts;
};

Planner::Planner(const Bounds& bounds)
    : bounds_(bounds), generator_(std::make_unique<Generator>(Generator{drafts(bounds)})) {}

Planner::~Planner() = default;

Plan Planner::generate(std::uint64_t seed) const {
  return plan_of(bounds_, generator_->drafts(rc::Random(seed), rc::kNominalSize).value());
}

Plan Planner::reseed(Plan plan, Dice& dice) {
  for (ViewPlan& view : plan.views) view.seed = dice.next();
  return plan;
}

Plan Planner::opening(const Plan& plan, View views) {
  Plan start{plan.setup, {plan.views.begin(), plan.views.begin() + views}};
  start.setup.config.leaders.resize(views);
  start.setup.config.leaders.shrink_to_fit();
  if (!start.setup.after_gst(views)) start.setup.gst.reset();
  return start;
}

Plan Planner::abridge(Plan opening, Dice& dice) {
  const std::size_t views = opening.views.size();
  const View length = 1 + dice.below(dice.roll(Chance::half) ? 1 : views);
  const View skipped = dice.roll(Chance::sometimes) ? 0 : dice.below(views - length + 1);
  const auto cut = [&](auto& list) {
    list.erase(list.begin() + skipped, list.begin() + skipped + length);
  };
  cut(opening.views);
  cut(opening.setup.config.leaders);
  if (std::optional<View>& gst = opening.setup.gst; gst > skipped) {
    *gst -= std::min(length, *gst - skipped - 1);
  }
  return opening;
}

Plan Planner::splice(const Plan& opening, Plan rest, Dice& dice) const {
  const auto joint = static_cast<View>(opening.views.size());
  Setup& setup = rest.setup;
  std::ranges::copy(opening.views, rest.views.begin());
  setup.byzantine = opening.setup.byzantine;
  setup.crashed = opening.setup.crashed;

  if (bounds_.gst.kind == GstPolicy::Kind::any) {
    if (opening.setup.gst) {
      setup.gst = opening.setup.gst;
    } else if (setup.after_gst(joint)) {
      setup.gst = dice.roll(Chance::half) ? std::optional(joint + 1) : std::nullopt;
    }
  }

  auto& leaders = setup.config.leaders;
  std::ranges::copy(opening.setup.config.leaders, leaders.begin());
  ReplicaId previous = 0;
  for (View view = 1; view <= leaders.size(); previous = leaders[view++ - 1]) {
    const ReplicaSet allowed = bounds_.leaders.candidates(bounds_.replicas, view, previous);
    if (!allowed.contains(leaders[view - 1])) leaders[view - 1] = dice.pick(allowed);
  }
  return rest;
}

}  // namespace beegees::fuzzing
