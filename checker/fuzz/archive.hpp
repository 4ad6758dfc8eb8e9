#pragma once

#include <unordered_map>

#include "checker/fuzz/abstraction.hpp"
#include "checker/fuzz/plan.hpp"

namespace beegees::fuzzing {

/// For each abstract state, how often runs have reached it, and a short way to get there.
class Archive {
 public:
  /// The last view of a run whose state is worth keeping. A later one would make a long opening.
  static constexpr View deepest_view = 64;

  /// Once it is full, it takes in no new state. Without a limit it stays under 1 GiB.
  explicit Archive(std::optional<std::size_t> max_bytes);

  /// Takes in a run. `states` has its abstract state after each of its first views. Those before
  /// view `joint` were only passed on the way through an opening, which is no visit: nothing new
  /// was tried from them.
  void record(const Plan& plan, std::span<const AbstractState> states, View joint);

  /// An opening that leads to a state that few runs have reached, or null if there is none yet.
  const Plan* pick_rare(Dice& dice) const;

  std::size_t states() const { return places_.size(); }

 private:
  struct Entry {
    std::uint64_t visits = 0;
    Plan opening{};
  };

  std::size_t capacity_;
  std::unordered_map<AbstractState, std::size_t> places_;
  std::vector<Entry> entries_;
};

}  // namespace beegees::fuzzing
