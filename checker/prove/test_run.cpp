#include "checker/prove/test_run.hpp"

#include "checker/audit/fast_forward.hpp"
#include "checker/fuzz/fuzz.hpp"

namespace beegees::proving {
namespace {

constexpr std::size_t runs_per_length = 500;
/// Such a run is as varied as any in each of its hundreds of views, so whatever leaks piles up.
constexpr std::size_t runs_per_long_run = 2'000;
/// In such a run the replica votes for over 10,000 blocks, and then restarts.
constexpr std::size_t runs_per_long_life = 10'001;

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

// A pool may have its limit at any round number. Each of these takes about a tenth of a second.
Stretch huge(Random& random) {
  using enum Quantity;
  constexpr auto amounts = std::to_array<std::pair<Quantity, std::uint32_t>>({{flood, 66'000},
                                                                              {flood, 66'000},
                                                                              {requests, 17'000},
                                                                              {requests, 17'000},
                                                                              {timeouts, 4'100},
                                                                              {chain, 33'000}});
  Stretch stretch;
  const auto [quantity, amount] = random.pick(amounts);
  stretch[quantity] = amount;
  return stretch;
}

std::uint32_t knee_beside_another(Quantity quantity) {
  if (quantity == Quantity::batch || quantity == Quantity::gap) return 8192;
  return quantity == Quantity::blocks || quantity == Quantity::chain ? 32 : 128;
}

// Two quantities that are both some dozens, and so cost little even together.
Stretch two_together(Random& random) {
  using enum Quantity;
  constexpr auto pairs = std::to_array<std::pair<Quantity, Quantity>>({{uncommitted, gap},
                                                                       {views_ahead, gap},
                                                                       {views_ahead, timeouts},
                                                                       {replicas, blocks},
                                                                       {chain, batch},
                                                                       {uncommitted, timeouts},
                                                                       {flood, gap},
                                                                       {replicas, views_ahead},
                                                                       {replicas, chain},
                                                                       {replicas, batch}});
  const auto [first, second] = random.pick(pairs);
  Stretch stretch = large(random, first, second == batch ? 128 : 32);
  stretch.merge(large(random, second, knee_beside_another(second)));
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
  if (gets(20)) {
    const Stretch two = two_together(random);
    return {two,
            two[chain] > 0 ? random.pick(std::array{habit, Habit::lags, Habit::rivals}) : habit};
  }
  if (gets(1)) {
    const Stretch one = huge(random);
    return {one, one[chain] > 0 ? Habit::lags : Habit::none};
  }
  if (gets(1)) return {large(random, uncommitted, 1024), habit};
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
                         habit, is_large()});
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
  if (is_hostile && number % runs_per_long_run == runs_per_long_run / 2)
    return {.views = random.pick(std::array<View, 3>{150, 300, 600}), .number = number};
  if (is_hostile && number % runs_per_long_life == runs_per_long_life / 4) {
    recipe.stretch = {};
    recipe.stretch[Quantity::chain] = 11'000;
    recipe.habit = Habit::restarts;
  }
  if (is_hostile && recipe.stretch.empty() && random.flip(Chance::seldom)) {
    recipe.habit = Habit::absent;
    recipe.views = 5 + random.below(5);
  }
  if (recipe.stretch.empty()) return recipe;
  for (const Quantity far : {Quantity::view, Quantity::gap})
    recipe.stretch[far] = at_most(affordable_view, recipe.stretch[far]);
  recipe.replicas = min_replicas + random.below(2);
  recipe.views = 3 + random.below(3);
  return recipe;
}

}  // namespace beegees::proving
