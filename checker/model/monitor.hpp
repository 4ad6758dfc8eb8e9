#pragma once

#include "checker/model/model.hpp"

namespace beegees {

/// A score for each property of a model, in the model's order.
struct Scorecard {
  SmallVector<Score, 3> scores{};
  /// Without it, violations come with no explanation.
  BlockNamer namer{};

  explicit Scorecard(const Model& model) : scores(model.properties.size()) {}
};

/// The properties of a model, each with its memory of one run. A violated property sees no more.
class Monitor {
 public:
  explicit Monitor(const Model& model);

  /// `view` is recorded as the view in which a property breaks.
  template <class Fact>
  void observe(const Fact& fact, View view, Scorecard& card) {
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Property& property = *model_->properties[i];
      const auto observer = std::get<Property::Observer<Fact>>(property.observers);
      if (observer == nullptr || is_violated(i) || !is_visible(fact, property)) continue;
      Judge judge(card.scores[i], view, card.namer);
      observer(states_[i], fact, judge);
      if (judge.found_violation()) violated_ |= std::uint64_t{1} << i;
    }
  }

  /// Reports the votes and commits among the effects of an honest replica's step.
  void observe_effects(ReplicaId replica, const Event& event, const Effects& effects, View view,
                       Scorecard& card);

  /// One bit per property.
  std::uint64_t violated() const { return violated_; }
  bool is_violated(std::size_t property) const { return (violated_ >> property & 1) != 0; }

  void remember(Memory& memory) const;
  /// Names the memory exactly, with real blocks and replica ids.
  void hash(Hasher& hasher) const;

 private:
  static bool is_visible(const Proposed& fact, const Property& property) {
    return property.observes != Observes::outcomes || (fact.by_honest_leader && fact.after_gst);
  }
  static bool is_visible(const auto& /*fact*/, const Property& /*property*/) { return true; }

  const Model* model_;
  SmallVector<PropertyState, 3> states_;
  std::uint64_t violated_ = 0;
};

}  // namespace beegees
