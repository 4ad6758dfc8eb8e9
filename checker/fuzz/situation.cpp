#include "checker/fuzz/situation.hpp"

#include <algorithm>

namespace beegees::fuzzing {
namespace {

constexpr std::size_t most_tips = 4;

/// A block that could still be built on, and how many replicas hold it as their best.
struct Tip {
  const Block* block;
  std::size_t holders;
};
using Tips = SmallVector<Tip, 8>;

/// The newest first. A valid block that was just withheld counts too.
Tips tips_of(const World& world, const RunObserver& observer, View view) {
  Tips tips;
  for (const ReplicaId replica : world.live()) {
    const Block& block = observer.best_block(replica);
    auto tip = std::ranges::find_if(tips, [&](const Tip& known) { return *known.block == block; });
    if (tip == tips.end()) tip = tips.insert(tip, {&block, 0});
    ++tip->holders;
  }
  for (const auto& [block, voters] : world.signatures().blocks_of(view)) {
    if (voters.empty() && block.valid() && !world.setup().byzantine.empty()) {
      tips.push_back({&block, 0});
    }
  }
  std::ranges::sort(tips, [](const Tip& left, const Tip& right) {
    const Block& one = *left.block;
    const Block& other = *right.block;
    if (one.view() != other.view()) return one.view() > other.view();
    return std::tuple(left.holders, one.certified().view(), one.digest()) >
           std::tuple(right.holders, other.certified().view(), other.digest());
  });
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

/// The stages of a branch are its blocks with QCs in a row, the quorum of votes between each two,
/// and then the commit.
class Stages {
 public:
  Stages(const World& world, const Block& committed, View views_left)
      : world_(world), committed_(committed), views_left_(views_left) {}

  /// `lead` is as `lead_over` gives it, and not 0.
  std::uint32_t of(const Block& tip, const Block& fork, std::size_t lead) const {
    if (committed_.height() > fork.height() && tip.extends(committed_)) return last_;
    const ReplicaSet signers = world_.signatures().find(tip)->voters | world_.setup().byzantine;
    const bool has_quorum =
        signers.size() >= world_.model().protocol->quorum(world_.setup().config);
    return std::min(2 * static_cast<std::uint32_t>(lead) - (has_quorum ? 0 : 1), last_ - 1);
  }

  std::uint32_t nearness(std::uint32_t one, std::uint32_t other) const {
    const auto [behind, ahead] = std::minmax(one, other);
    // The commit comes with the last block. A view mostly adds one stage, or with two blocks, two.
    const std::uint32_t missing = 2 * (last_ - 1) - behind - std::min(ahead, last_ - 1);
    if (behind == last_ || missing > views_left_ * (world_.setup().byzantine.empty() ? 1 : 2))
      return 0;
    return behind * (last_ + 1) + ahead;
  }

 private:
  const World& world_;
  const Block& committed_;
  View views_left_;
  std::uint32_t last_ = 2 * world_.model().protocol->traits().phases + 2;
};

}  // namespace

Situation situation_of(const World& world, const RunObserver& observer, View view,
                       View views_left) {
  const std::size_t phases = world.model().protocol->traits().phases;
  const std::size_t faults = world.setup().config.tolerated_faults();
  const Tips tips = tips_of(world, observer, view);
  const Stages stages(world, observer.committed(), views_left);

  CoverageKey key = 0;
  std::uint32_t nearness = 0;
  // Packs small numbers into one, and lets the oldest wrap around.
  const auto add = [&](std::size_t value) { key = key * 0x9e3779b97f4a7c15 + value + 1; };
  for (std::size_t i = 0; i < tips.size(); ++i) {
    const Block& block = *tips[i].block;
    add((tips[i].holders + faults - 1) / faults);
    add(block.conflicts_with(observer.committed()));
    for (const Tip& newer : std::span(tips.data(), i)) {
      const Block& fork = common_ancestor(block, *newer.block);
      const std::size_t own_lead = lead_over(block, fork, phases);
      const std::size_t newer_lead = lead_over(*newer.block, fork, own_lead == 0 ? 1 : phases);
      add(own_lead);
      add(newer_lead);
      add(block.view() == newer.block->view());
      if (own_lead == 0 || newer_lead == 0) continue;
      nearness = std::max(nearness, stages.nearness(stages.of(block, fork, own_lead),
                                                    stages.of(*newer.block, fork, newer_lead)));
    }
  }
  const Block& newest = *tips.front().block;
  add(newest.certified() == newest.parent());
  add(std::ranges::any_of(world.live(), [&](ReplicaId replica) {
    return world.actor(replica).view_timer() > view + 1;
  }));
  add(commit_lag(world, observer, view, phases + 1));
  add(world.setup().after_gst(view));
  add(nearness);
  return {key, nearness};
}

}  // namespace beegees::fuzzing
