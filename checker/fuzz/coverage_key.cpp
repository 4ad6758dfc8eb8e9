#include "checker/fuzz/coverage_key.hpp"

#include <algorithm>

namespace beegees::fuzzing {
namespace {

constexpr std::size_t most_tips = 4;

/// A block that could still be built on, and how many replicas voted for it last.
struct Tip {
  const Block* block;
  std::size_t holders;
};
using Tips = SmallVector<Tip, 8>;

/// The newest first. A valid block that was just withheld counts too.
Tips tips_of(const World& world, const RunObserver& observer, View view) {
  Tips tips;
  for (const ReplicaId replica : world.live()) {
    const Block& block = observer.last_vote(replica);
    auto tip = std::ranges::find_if(tips, [&](const Tip& known) { return *known.block == block; });
    if (tip == tips.end()) tip = tips.insert(tip, {&block, 0});
    ++tip->holders;
  }
  for (const auto& [block, voters] : world.signatures().blocks_of(view)) {
    if (voters.empty() && block.valid() && !world.setup().byzantine.empty()) {
      tips.push_back({&block, 0});
    }
  }
  const auto rank = [](const Tip& tip) {
    return std::tuple(tip.block->view(), tip.holders, tip.block->certified().view(),
                      tip.block->digest());
  };
  std::ranges::sort(tips, std::greater{}, rank);
  if (tips.size() > most_tips) tips.resize(most_tips);
  return tips;
}

/// How far `tip` has gone since it parted from another branch at `fork`: 0 if it is no further,
/// else 1 and one more for each QC in a row that is above the fork, up to `phases` of them.
std::size_t lead_over(const Block& tip, const Block& fork, std::size_t phases) {
  std::size_t lead = 0;
  for (const Block* block = &tip; lead <= phases && block->height() > fork.height();
       block = &block->certified()) {
    ++lead;
  }
  return lead;
}

/// How many honest leaders after GST have come since the view of the highest commit.
std::size_t commit_lag(const World& world, const RunObserver& observer, View view,
                       std::size_t most) {
  const Setup& setup = world.setup();
  std::size_t lag = 0;
  for (; view > observer.committed().view() && setup.after_gst(view) && lag < most; --view) {
    lag += setup.honest_after_gst(view) ? 1 : 0;
  }
  return lag;
}

}  // namespace

CoverageKey coverage_key(const World& world, const RunObserver& observer, View view) {
  const std::size_t phases = world.model().protocol->traits().phases;
  const std::size_t faults = world.setup().config.tolerated_faults();
  const Tips tips = tips_of(world, observer, view);

  CoverageKey key = 0;
  // Packs small numbers into one, and lets the oldest wrap around.
  const auto add = [&](std::size_t value) { key = key * 0x9e3779b97f4a7c15 + value + 1; };
  for (std::size_t i = 0; i < tips.size(); ++i) {
    const Block& block = *tips[i].block;
    add((tips[i].holders + faults - 1) / faults);
    add(block.conflicts_with(observer.committed()));
    for (const Tip& newer : std::span(tips.data(), i)) {
      const Block& fork = common_ancestor(block, *newer.block);
      add(lead_over(block, fork, phases));
      add(lead_over(*newer.block, fork, block == fork ? 1 : phases));
      add(block.view() == newer.block->view());
    }
  }
  const Block& newest = *tips.front().block;
  add(newest.certified() == newest.parent());
  add(std::ranges::any_of(world.live(), [&](ReplicaId replica) {
    return world.actor(replica).view_timer() > view + 1;
  }));
  add(commit_lag(world, observer, view, phases + 1));
  add(world.setup().after_gst(view));
  return key;
}

}  // namespace beegees::fuzzing
