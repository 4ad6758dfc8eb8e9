#include "checker/model/mortal_rules.hpp"

#include <unordered_map>

#include "checker/model/guarded_rules.hpp"

namespace beegees {
namespace {

class MortalRules final : public Protocol {
 public:
  explicit MortalRules(std::shared_ptr<const Protocol> rules)
      : Protocol(rules->traits()), rules_(std::move(rules)) {}

  static const std::string* death_of(const ReplicaState& state) {
    return std::get_if<std::string>(&state.as<Life>());
  }
  const std::string* death_on(const Config& config, const Block& block) const {
    validate(config, block.content());
    const auto found = fatal_blocks_.find(block.digest());
    return found != fatal_blocks_.end() ? &found->second : nullptr;
  }

  ReplicaState initial(ReplicaId id) const override try {
    return {std::in_place, Life(rules_->initial(id))};
  } catch (const RulesDied& death) {
    return {std::in_place, Life(std::string(death.deed()))};
  }
  Effects advance(const Config& config, ReplicaState& state, const Event& event) const override {
    return live(state, [&](ReplicaState& own) { return rules_->advance(config, own, event); });
  }
  Effects restart(const Config& config, ReplicaState& state, const Timer& timer) const override {
    return live(state, [&](ReplicaState& own) { return rules_->restart(config, own, timer); });
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const override {
    try {
      if (fatal_blocks_.empty() || !fatal_blocks_.contains(digest_of(content)))
        return rules_->validate(config, content);
    } catch (const RulesDied& death) {
      fatal_blocks_.emplace(digest_of(content), death.deed());
    }
    return Flaw{Flaw::Part::qc, "the rules die on it"};
  }
  void hash(const ReplicaState& state, Hasher& hasher) const override {
    if (const ReplicaState* own = alive(state)) rules_->hash(*own, hasher);
  }
  bool equal(const ReplicaState& left, const ReplicaState& right) const override {
    return alive(left) != nullptr && alive(right) != nullptr &&
           rules_->equal(*alive(left), *alive(right));
  }
  Sketch sketch(const ReplicaState& state) const override {
    return alive(state) != nullptr ? rules_->sketch(*alive(state)) : Sketch{};
  }
  Outlook outlook(const BlockContent& content) const override { return rules_->outlook(content); }
  std::optional<StateFields> describe(const ReplicaState& state) const override {
    return alive(state) != nullptr ? rules_->describe(*alive(state)) : StateFields{};
  }
  bool defines_restart() const override { return rules_->defines_restart(); }
  bool summarizes() const override { return rules_->summarizes(); }

 private:
  /// A replica's own state, or how it has died.
  using Life = std::variant<ReplicaState, std::string>;

  static const ReplicaState* alive(const ReplicaState& state) {
    return std::get_if<ReplicaState>(&state.as<Life>());
  }

  static Effects live(ReplicaState& state, const auto& step) try {
    auto* own = std::get_if<ReplicaState>(&state.as<Life>());
    return own != nullptr ? step(*own) : Effects{};
  } catch (const RulesDied& death) {
    state.as<Life>() = std::string(death.deed());
    return {};
  }

  std::shared_ptr<const Protocol> rules_;
  mutable std::unordered_map<Digest, std::string> fatal_blocks_;  // so that none hangs twice
};

}  // namespace

Model with_mortal_rules(const Model& model) {
  Model mortal = with_every_function_called(model);
  mortal.protocol = std::make_shared<const MortalRules>(std::move(mortal.protocol));
  return mortal;
}

const std::string* death_in(const World& world, const Action& action) {
  const auto* rules = dynamic_cast<const MortalRules*>(world.model().protocol.get());
  if (rules == nullptr) return nullptr;
  if (const auto* forge = std::get_if<Forge>(&action))
    return rules->death_on(world.setup().config, forge->block);
  const auto* input = std::get_if<Input>(&action);
  return input != nullptr ? MortalRules::death_of(world.actor(input->replica).state()) : nullptr;
}

}  // namespace beegees
