// The runs on which clauses are tested.
#pragma once

#include "checker/audit/hostile_run.hpp"
#include "checker/prove/conformance.hpp"

namespace beegees::proving {

struct TestRun {
  Run run;
  /// What the rules threw, if they did. The run then ends just before.
  std::exception_ptr error;
  /// Some clauses say what has happened by now, so they are also tested after so many actions.
  std::size_t middle;
};

/// All that decides a run.
struct Recipe {
  /// If so, one replica follows the rules. Otherwise it is a run of the fuzzer.
  bool is_hostile = true;
  std::size_t replicas = min_replicas;
  View views = 0;
  std::size_t restarts = 0;
  Stretch stretch{};
  std::size_t number = 0;
  Habit habit = Habit::none;

  TestRun play(const Model& model) const;
  bool is_large() const { return !stretch.empty() || views > 100; }
  Excess excess() const { return is_large() ? Excess::is_left_out : Excess::is_error; }
};

/// Runs grow longer with their `number`, so that the first to break a clause is short.
Recipe recipe_for(const Sample& sample, bool is_hostile, std::size_t number, View affordable_view);

}  // namespace beegees::proving
