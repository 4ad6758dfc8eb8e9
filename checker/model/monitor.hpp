#pragma once

#include "checker/model/fact_history.hpp"
#include "checker/model/model.hpp"
#include "checker/support/guard.hpp"

namespace beegees {

/// A property has thrown, crashed or misused its interface. The message names it.
class PropertyError : public std::runtime_error {
 public:
  PropertyError(const Property& property, std::string_view what);
};

/// A score for each property of a model, in the model's order.
struct Scorecard {
  SmallVector<Score, 3> scores{};
  /// Without it, violations come with no explanation.
  BlockNamer namer{};
  Judge::Sizes sizes;

  Scorecard(const Model& model, std::size_t replicas);
};

/// The properties of a model, each with its memory of one run. A violated property sees no more.
/// What a property throws comes out as a `PropertyError`, and its death as a `Death` that names it.
class Monitor {
 public:
  explicit Monitor(const Model& model);

  /// `view` is recorded as the view in which a property breaks.
  template <class Fact>
  void observe(const Fact& fact, View view, Scorecard& card) {
    bool goes_into_history = false;
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Property& property = *model_->properties[i];
      const auto observer = property.observer<Fact>();
      if (observer == nullptr || is_violated(i) || !is_visible(fact, property)) continue;
      Judge judge(card.scores[i], view, card.namer, card.sizes);
      try {
        guarded([&] { observer(states_[i], fact, judge); });
      } catch (...) {
        blame(property, "its handler of " + std::string(name_of(Observation::of(fact).kind)));
      }
      if (judge.found_violation()) violated_ |= std::uint64_t{1} << i;
      goes_into_history |= (model_->keeps_history_for >> i & 1U) != 0;
    }
    if (goes_into_history) history_.add(Observation::of(fact), view);
  }

  /// A ruling on a property that sees no facts.
  void rule(std::size_t property, bool holds, std::string_view complaint, View view,
            Scorecard& card) {
    if (is_violated(property)) return;
    Judge(card.scores[property], view, card.namer, card.sizes).expect(holds, complaint);
    if (!holds) violated_ |= std::uint64_t{1} << property;
  }

  /// One bit per property.
  std::uint64_t violated() const { return violated_; }
  bool is_violated(std::size_t property) const { return (violated_ >> property & 1) != 0; }

  /// What the properties in `Model::keeps_history_for` have been told.
  const FactHistory& history() const { return history_; }

  void remember(Memory& memory) const;
  /// Names the memory exactly, with real blocks and replica ids.
  void hash(Hasher& hasher) const;

 private:
  static bool is_visible(const Proposed& fact, const Property& property) {
    return property.observes != Observes::outcomes || (fact.by_honest_leader && fact.after_gst);
  }
  static bool is_visible(const auto& /*fact*/, const Property& /*property*/) { return true; }

  /// Call it while handling what `culprit` has thrown.
  [[noreturn]] static void blame(const Property& property, const std::string& culprit);

  const Model* model_;
  SmallVector<PropertyState, 3> states_;
  std::uint64_t violated_ = 0;
  FactHistory history_;
};

}  // namespace beegees
