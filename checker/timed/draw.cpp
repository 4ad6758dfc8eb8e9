#include "checker/timed/draw.hpp"

#include <numeric>

#include "core/digest.hpp"

namespace beegees::timed {

Dice dice_for(std::uint64_t seed, std::uint64_t index) { return Dice(digest_of(seed, index).low); }

Time draw_time(Dice& dice, Time limit) {
  const std::uint32_t third = dice.below(3);
  if (third < 2) return third * limit;
  return Time(static_cast<Time::rep>(dice.next() >> 1) % (limit.count() + 1));
}

ReplicaSet draw_subset(Dice& dice, const ReplicaSet& replicas, Chance each) {
  ReplicaSet subset;
  for (const ReplicaId replica : replicas) {
    if (dice.roll(each)) subset.insert(replica);
  }
  return subset;
}

Setup draw_setup(Dice& dice, const Bounds& bounds, View views, Chance spite) {
  std::vector<ReplicaId> faulty_first(bounds.replicas);
  std::iota(faulty_first.rbegin(), faulty_first.rend(), 0);
  if (bounds.leaders.kind == LeaderPolicy::Kind::round_robin) dice.shuffle(faulty_first);

  Setup setup{.config = {.replicas = bounds.replicas}};
  for (std::size_t i = 0; i < bounds.byzantine + bounds.crashed; ++i) {
    (i < bounds.byzantine ? setup.byzantine : setup.crashed).insert(faulty_first[i]);
  }
  const ReplicaSet honest = setup.honest();
  ReplicaId leader = 0;
  for (View view = 1; view <= views; ++view) {
    const ReplicaSet candidates = bounds.leaders.candidates(bounds.replicas, view, leader);
    const ReplicaSet faulty = candidates - honest;
    leader = dice.pick(!faulty.empty() && dice.roll(spite) ? faulty : candidates);
    setup.config.leaders.push_back(leader);
  }
  return setup;
}

}  // namespace beegees::timed
