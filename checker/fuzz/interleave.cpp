#include "checker/fuzz/interleave.hpp"

#include <algorithm>
#include <ranges>

namespace beegees {

// The replica with the highest priority goes on until it has to wait, or priorities are drawn
// again.
std::vector<Action> play_interleaved(World& world, std::span<const Action> actions,
                                     Random& random) {
  std::vector<std::vector<const Action*>> by_priority(world.setup().config.replicas);
  for (const Action& action : std::views::reverse(actions)) {
    by_priority[actor_of(action).value_or(0)].push_back(&action);
  }
  const Chance redraw = random.pick(std::array{Chance::rarely, Chance::seldom, Chance::half});
  std::vector<Action> played;
  played.reserve(actions.size());
  for (random.shuffle(by_priority);;) {
    const auto next = std::ranges::find_if(by_priority, [&](const auto& waiting) {
      return !waiting.empty() && world.attempt(*waiting.back());
    });
    if (next == by_priority.end()) return played;
    played.push_back(*next->back());
    next->pop_back();
    if (random.flip(redraw)) random.shuffle(by_priority);
  }
}

}  // namespace beegees
