#pragma once

#include "checker/model/world.hpp"

namespace beegees::timed {

/// A timed run did what the untimed model rules out after GST.
struct Breach {
  View view = 0;
  std::size_t actions = 0;     ///< How many actions it took, the offending one included.
  std::string_view guarantee;  ///< What should have held. A string literal.
};

/// Observes the untimed `World` that a timed run is forced on. Where that world objects, time has
/// not delivered what the model assumes, and the timed run is no refinement of an untimed one.
class RefinementMonitor final : public WorldObserver {
 public:
  void on_action(const World& world, const Action& action, const Effects& effects) override;
  void on_objection(const Action& action, std::string_view objection) override;
  BlockNamer namer() override;

  /// For a breach that no one action commits.
  void note_breach(View view, std::string_view guarantee);

  const std::vector<Action>& actions() const { return actions_; }
  bool saw_commit() const { return saw_commit_; }
  /// The first one.
  const std::optional<Breach>& breach() const { return breach_; }
  /// How many actions it took to violate the property.
  std::size_t actions_until_violation(std::size_t property) const { return violated_at_[property]; }

 private:
  std::vector<Action> actions_;
  std::array<std::size_t, max_properties> violated_at_{};
  std::optional<Breach> breach_;
  bool saw_commit_ = false;
};

}  // namespace beegees::timed
