#include "checker/prove/test_run.hpp"

#include "checker/audit/fast_forward.hpp"
#include "checker/fuzz/fuzz.hpp"

namespace beegees::proving {
namespace {

constexpr std::size_t runs_per_length = 500;

View views_of(const Sample& sample, std::size_t number) {
  const std::size_t usual = 2 + std::min<std::size_t>(number / runs_per_length, 2 + number % 5);
  const bool is_long = number >= 8 * runs_per_length && number % 31 == 0;
  return is_long ? sample.views : std::min(static_cast<View>(usual), sample.views);
}

// Most limits show at every amount above them, so a large one tests all those below it.
Stretch large(Random& random, Quantity quantity, std::uint32_t knee) {
  const std::uint32_t most = quantity == Quantity::replicas ? knee : 2 * knee;
  Stretch stretch;
  for (int left = 3; left > 0; --left) stretch.raise(quantity, heavy_tailed(random, knee, most));
  return stretch;
}

// The less a quantity costs, the more runs it gets.
std::pair<Stretch, Habit> hostile_stretch(Random& random) {
  using enum Quantity;
  const Habit habit =
      random.pick(std::array{Habit::none, Habit::none, Habit::none, Habit::restarts,
                             Habit::restarts, Habit::restarts, Habit::late_mail, Habit::early_mail,
                             Habit::early_mail, Habit::junk, Habit::rivals, Habit::requests});
  int rest = static_cast<int>(random.below(1000));
  const auto gets = [&](int share) { return (rest -= share) < 0; };
  if (gets(80)) return {draw_stretch(random, std::array{view, view, view, gap}), habit};
  if (gets(30)) return {draw_stretch(random, std::array{batch}), habit};
  if (gets(60)) {
    constexpr std::array bursts{requests, flood, flood, views_ahead, views_ahead, restarts, signer};
    return {draw_stretch(random, bursts), habit};
  }
  if (gets(20)) {
    constexpr std::array slow{timeouts, chain, uncommitted, uncommitted, replicas, blocks, blocks};
    return {draw_stretch(random, slow), habit};
  }
  if (gets(8)) return {large(random, replicas, max_replicas), habit};
  if (gets(5)) return {large(random, timeouts, 512), habit};
  if (gets(5)) return {large(random, chain, 256), habit};
  // A chain that the replica does not follow costs little.
  if (gets(5)) {
    return {large(random, random.pick(std::array{chain, uncommitted, uncommitted}), 4096),
            Habit::lags};
  }
  if (gets(4)) return {large(random, uncommitted, 2), Habit::lookalikes};
  return {};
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
                        {synchronizes_own_views(*model.protocol, min_replicas), restarts, stretch,
                         habit, !stretch.empty()});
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
  std::tie(recipe.stretch, recipe.habit) =
      is_hostile ? hostile_stretch(random) : std::pair(whole_stretch(random), Habit::none);
  if (recipe.stretch.empty()) return recipe;
  for (const Quantity far : {Quantity::view, Quantity::gap})
    recipe.stretch[far] = at_most(affordable_view, recipe.stretch[far]);
  recipe.replicas = min_replicas + random.below(2);
  recipe.views = 3 + random.below(3);
  return recipe;
}

}  // namespace beegees::proving
