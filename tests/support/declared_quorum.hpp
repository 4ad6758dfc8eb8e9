#pragma once

#include <algorithm>

#include "checker/model/model.hpp"

namespace beegees {

/// Another protocol's rules, with traits that say that its quorum is one short.
class DeclaresSmallQuorum final : public Protocol {
 public:
  explicit DeclaresSmallQuorum(std::shared_ptr<const Protocol> rules)
      : Protocol(one_short(rules->traits())), rules_(std::move(rules)) {}

  ReplicaState initial(ReplicaId id) const override { return rules_->initial(id); }
  Effects advance(const Config& config, ReplicaState& state, const Event& event) const override {
    return rules_->advance(config, state, event);
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const override {
    return rules_->validate(config, content);
  }
  void hash(const ReplicaState& state, Hasher& hasher) const override {
    rules_->hash(state, hasher);
  }
  bool equal(const ReplicaState& left, const ReplicaState& right) const override {
    return rules_->equal(left, right);
  }
  bool summarizes() const override { return rules_->summarizes(); }
  Sketch sketch(const ReplicaState& state) const override { return rules_->sketch(state); }
  Outlook outlook(const BlockContent& content) const override { return rules_->outlook(content); }

 private:
  static Traits one_short(Traits traits) {
    traits.quorum_shortfall = 1;
    return traits;
  }

  std::shared_ptr<const Protocol> rules_;
};

/// A small quorum that is not declared costs the engines the assumptions that their tests are
/// about.
inline Model with_declared_quorum(Model model) {
  if (std::ranges::count(model.mutations, "small-quorum") > 0)
    model.protocol = std::make_shared<DeclaresSmallQuorum>(model.protocol);
  return model;
}

}  // namespace beegees
