#pragma once

#include <memory>

#include "checker/bounds.hpp"
#include "checker/fuzz/bias.hpp"

namespace beegees::fuzzing {

struct ViewPlan {
  Bias bias{};
  /// For the message-level choices. With a seed to each view, plans that begin alike give runs
  /// that begin alike.
  std::uint64_t seed = 0;
};

/// Everything that decides a run.
struct Plan {
  Setup setup{};  ///< It names a leader for each view, and for the one after the last.
  std::vector<ViewPlan> views{};
};

/// Generates plans within the bounds, with RapidCheck. Threads may share one.
class Planner {
 public:
  explicit Planner(const Bounds& bounds);
  ~Planner();

  Plan generate(std::uint64_t seed) const;

  /// `plan` with other message-level choices.
  static Plan reseed(Plan plan, Dice& dice);

  /// The first `views` views of `plan`.
  static Plan opening(const Plan& plan, View views);

  /// `opening` without a random stretch of views. It often leads to the same place, and sooner.
  static Plan abridge(Plan opening, Dice& dice);

  /// A plan that starts as `opening` does, as far as the bounds allow, and goes on as `rest` does.
  Plan splice(const Plan& opening, Plan rest, Dice& dice) const;

 private:
  struct Generator;

  Bounds bounds_;
  std::unique_ptr<const Generator> generator_;
};

}  // namespace beegees::fuzzing
