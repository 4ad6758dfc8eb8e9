#pragma once

#include "checker/world/world.hpp"

namespace beegees::timed {

/// A timed run did what the untimed model rules out after GST.
struct Breach {
  View view = 0;
  std::size_t actions = 0;     ///< How many actions it took, the offending one included.
  std::string_view guarantee;  ///< What should have held. A string literal.
};

/// Follows a timed run in an untimed `World`. Where that world objects, time has not delivered what
/// the model assumes: the referee notes the breach, and goes on judging the properties.
class Referee {
 public:
  /// `model` must outlive the referee.
  Referee(const Model& model, const Setup& setup);
  Referee(const Referee&) = delete;
  Referee& operator=(const Referee&) = delete;

  void see(const Action& action);
  /// For a breach that no one action commits.
  void note_breach(View view, std::string_view guarantee);

  const World& world() const { return world_; }
  const Run& run() const { return run_; }
  bool saw_commit() const { return saw_commit_; }
  /// The first one.
  const std::optional<Breach>& breach() const { return breach_; }
  /// In the order of `Model::properties`.
  const Score& score(std::size_t property) const { return card_.scores[property]; }
  /// How many actions it took to violate the property.
  std::size_t actions_until_violation(std::size_t property) const { return violated_at_[property]; }

 private:
  void judge(const Input& input, const Effects& effects);
  void judge(const Block& proposed);

  Model rules_alone_;  // After a breach, the world's own verdicts would blame the wrong party.
  World world_;
  Monitor monitor_;
  Scorecard card_;
  std::vector<std::size_t> violated_at_;
  Run run_;
  std::optional<Breach> breach_;
  bool saw_commit_ = false;
  View newest_view_ = 0;
  View ended_view_ = 0;
};

}  // namespace beegees::timed
