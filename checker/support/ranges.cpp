#include "checker/support/ranges.hpp"

#include <bit>
#include <set>

namespace beegees {
namespace {

// A run goes on for a while from the view that is drawn, and must not wrap around.
constexpr std::uint32_t top_view = 4'293'000'000;
constexpr std::uint32_t no_limit = 1U << 31U;

std::uint64_t power_of_ten_up_to(std::uint64_t limit) {
  std::uint64_t power = 1;
  while (power * 10 <= limit) power *= 10;
  return power;
}

}  // namespace

const std::array<QuantityInfo, quantity_count>& all_quantities() {
  using enum Quantity;
  static constexpr std::array<QuantityInfo, quantity_count> table{{
      {view, "view", "view {}", top_view, top_view},
      {gap, "gap", "{} views in one step", top_view, top_view},
      {timeouts, "timeouts", "{} timeouts in a row", 256, no_limit},
      {chain, "chain", "a chain of {} blocks", 256, no_limit},
      {uncommitted, "uncommitted", "{} uncommitted blocks", 128, no_limit},
      {replicas, "replicas", "{} replicas", max_replicas, max_replicas},
      {batch, "batch", "a batch of {}", 4096, no_limit},
      {requests, "requests", "{} requests", 1024, no_limit},
      {flood, "flood", "{} messages in a row from one sender", 1024, no_limit},
      {views_ahead, "views_ahead", "mail for {} later views", 256, no_limit},
      {blocks, "blocks", "{} blocks in a view", 128, no_limit},
      {restarts, "restarts", "{} restarts", 256, no_limit},
      {signer, "unknown_signer", "the unknown signer {}", max_replicas, max_replicas - 1},
  }};
  return table;
}

std::uint32_t heavy_tailed(Random& random, std::uint32_t knee, std::uint32_t most) {
  const std::uint32_t flat = std::max<std::uint32_t>(std::bit_width(knee), 2) - 1;
  std::uint64_t power = std::uint64_t{2} << random.below(flat);
  while (power * 2 > knee && power * 2 <= most && random.flip(Chance::sometimes)) power *= 2;

  std::uint64_t edge = power;
  if (random.flip(Chance::sometimes)) {
    edge = power_of_ten_up_to(2 * power);
  } else if (random.flip(Chance::sometimes)) {
    // Epochs that are set by a clock, such as 30,000 or 86,400, divide it.
    constexpr std::uint64_t round_in_time = 2'160'000;
    const std::uint64_t binary = power / 4;
    const std::uint64_t unit =
        random.flip(Chance::half) ? power_of_ten_up_to(binary) : std::min(binary, round_in_time);
    edge += random.below(power);
    edge -= edge % std::max<std::uint64_t>(unit, 1);
  }
  // A cap shows only once it is passed.
  const std::uint64_t neighbour = edge - 1 + random.pick(std::array{0U, 1U, 1U, 2U, 2U, 3U});
  return static_cast<std::uint32_t>(std::clamp<std::uint64_t>(neighbour, 1, most));
}

std::uint32_t heavy_tailed(Random& random, Quantity quantity, std::uint32_t thrift) {
  const QuantityInfo& info = all_quantities()[static_cast<std::size_t>(quantity)];
  const bool is_free =
      quantity == Quantity::view || quantity == Quantity::gap || quantity == Quantity::signer;
  return heavy_tailed(random, is_free ? info.knee : info.knee / thrift, info.most);
}

Stretch draw_stretch(Random& random, std::span<const Quantity> quantities, std::uint32_t thrift) {
  // The costs of two quantities multiply.
  constexpr std::uint32_t thrift_of_second = 32;
  Stretch stretch;
  const Quantity first = random.pick(quantities);
  stretch[first] = heavy_tailed(random, first, thrift);
  if (const Quantity second = random.pick(quantities); random.flip(Chance::sometimes))
    stretch.raise(second, heavy_tailed(random, second, thrift * thrift_of_second));
  return stretch;
}

std::vector<std::uint32_t> edges_below(std::uint32_t limit) {
  std::set<std::uint32_t> edges;
  for (const std::uint64_t base : {2U, 10U}) {
    for (std::uint64_t power = 1; power < limit; power *= base)
      edges.insert({static_cast<std::uint32_t>(power), static_cast<std::uint32_t>(power + 1)});
  }
  return {edges.begin(), edges.lower_bound(limit)};
}

}  // namespace beegees
