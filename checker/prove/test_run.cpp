#include "checker/prove/test_run.hpp"

#include "checker/audit/fast_forward.hpp"
#include "checker/audit/hostile_run.hpp"
#include "checker/fuzz/fuzz.hpp"

namespace beegees::proving {
namespace {

constexpr std::size_t runs_per_length = 500;

View views_of(const Sample& sample, std::size_t number) {
  const std::size_t usual = 2 + std::min<std::size_t>(number / runs_per_length, 2 + number % 5);
  const bool is_long = number >= 8 * runs_per_length && number % 31 == 0;
  return is_long ? sample.views : std::min(static_cast<View>(usual), sample.views);
}

// The less a quantity costs, the more runs it gets.
Stretch hostile_stretch(Random& random) {
  using enum Quantity;
  const std::uint32_t share = random.below(100);
  if (share < 8) return draw_stretch(random, std::array{view, view, view, gap});
  if (share < 11) return draw_stretch(random, std::array{batch});
  if (share < 17) {
    return draw_stretch(
        random, std::array{requests, flood, flood, views_ahead, views_ahead, restarts, signer});
  }
  if (share >= 19) return {};
  return draw_stretch(
      random, std::array{timeouts, chain, uncommitted, uncommitted, replicas, blocks, blocks});
}

// The fuzzer's plans stretch the rest.
Stretch whole_stretch(Random& random) {
  using enum Quantity;
  constexpr std::uint32_t thrift = 8;
  if (!random.flip(Chance::rarely)) return {};
  return draw_stretch(random, std::array{chain, replicas, restarts}, thrift);
}

}  // namespace

TestRun Recipe::play(const Model& model) const {
  const std::size_t size = std::max<std::size_t>(replicas, stretch[Quantity::replicas]);
  HostileRun drawn;
  if (is_hostile) {
    drawn = hostile_run(model, size, views, Random(1, number),
                        {synchronizes_own_views(*model.protocol, min_replicas), restarts, stretch});
  } else {
    const Bounds bounds{.replicas = size,
                        .byzantine = Config{size}.tolerated_faults(),
                        .views = std::min(views + stretch[Quantity::chain], max_fuzz_views),
                        .restarts = restarts + stretch[Quantity::restarts]};
    drawn.run = std::move(random_runs(model, bounds, number, 1).front());
  }
  const std::size_t anywhere = Random(2, number).below(drawn.run.actions.size());
  return {std::move(drawn.run), drawn.error, drawn.after_burst.value_or(anywhere)};
}

Recipe recipe_for(const Sample& sample, bool is_hostile, std::size_t number, View affordable_view) {
  Recipe recipe{.is_hostile = is_hostile,
                .replicas = sample.replicas[number % sample.replicas.size()],
                .views = is_hostile ? views_of(sample, number) : sample.views,
                .restarts = number / sample.replicas.size() % 3,
                .number = number};
  if (number < runs_per_length) return recipe;
  Random random(4, number);
  recipe.stretch = is_hostile ? hostile_stretch(random) : whole_stretch(random);
  if (recipe.stretch.empty()) return recipe;
  for (const Quantity far : {Quantity::view, Quantity::gap})
    recipe.stretch[far] = at_most(affordable_view, recipe.stretch[far]);
  recipe.replicas = min_replicas + random.below(2);
  recipe.views = 3 + random.below(3);
  return recipe;
}

}  // namespace beegees::proving
