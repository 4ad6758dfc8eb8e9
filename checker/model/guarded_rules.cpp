#include "checker/model/guarded_rules.hpp"

#include <fmt/format.h>

#include "checker/support/guard.hpp"
#include "properties/run.hpp"

namespace beegees {
namespace {

constexpr std::string_view owner_of_rules = "the protocol's ";

[[noreturn, gnu::noinline]] void blame_rules(const char* function) try {
  throw;
} catch (const detail::ProtocolError&) {
  throw;
} catch (...) {
  throw RulesDied(fmt::format("{} {}", function, manner_of_death()));
}

template <class Call>
auto blaming(const char* function, const Call& call) try {
  return guarded(call);
} catch (...) {
  blame_rules(function);
}

// Rules may return a text that points nowhere. That has to fault while they are still to blame.
__attribute__((no_sanitize("undefined"))) void touch(std::string_view text) {
  if (text.empty()) return;
  const volatile char* letters = text.data();
  static_cast<void>(letters[0] + letters[text.size() - 1]);
}

void touch_remarks(const Effects& effects) {
  for (const Effect& effect : effects) {
    if (const auto* remark = std::get_if<Remark>(&effect)) touch(remark->text);
  }
}

class GuardedRules : public Protocol {
 public:
  explicit GuardedRules(std::shared_ptr<const Protocol> rules)
      : Protocol(rules->traits()), rules_(std::move(rules)) {}

  ReplicaState initial(ReplicaId id) const override {
    return blaming("initial", [&] { return rules_->initial(id); });
  }
  Effects advance(const Config& config, ReplicaState& state, const Event& event) const override {
    return blaming("step", [&] {
      Effects effects = rules_->advance(config, state, event);
      touch_remarks(effects);
      return effects;
    });
  }
  Effects restart(const Config& config, ReplicaState& state, const Timer& timer) const override {
    return blaming("restart", [&] {
      Effects effects = rules_->restart(config, state, timer);
      touch_remarks(effects);
      return effects;
    });
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const override {
    return blaming("validate", [&] {
      const std::optional<Flaw> flaw = rules_->validate(config, content);
      if (flaw) touch(flaw->reason);
      return flaw;
    });
  }
  void hash(const ReplicaState& state, Hasher& hasher) const override {
    blaming("hash", [&] { rules_->hash(state, hasher); });
  }
  bool equal(const ReplicaState& left, const ReplicaState& right) const override {
    return blaming("operator==", [&] { return rules_->equal(left, right); });
  }
  Sketch sketch(const ReplicaState& state) const override {
    return blaming("sketch", [&] { return rules_->sketch(state); });
  }
  Outlook outlook(const BlockContent& content) const override {
    return blaming("outlook", [&] { return rules_->outlook(content); });
  }
  std::optional<StateFields> describe(const ReplicaState& state) const override {
    return blaming("describe", [&] { return rules_->describe(state); });
  }
  bool defines_restart() const override { return rules_->defines_restart(); }
  bool summarizes() const override { return summarizes_; }

 private:
  std::shared_ptr<const Protocol> rules_;
  bool summarizes_ = rules_->summarizes();
};

class ExercisedRules final : public GuardedRules {
 public:
  using GuardedRules::GuardedRules;

  Effects advance(const Config& config, ReplicaState& state, const Event& event) const override {
    return exercise(config, state, GuardedRules::advance(config, state, event));
  }
  Effects restart(const Config& config, ReplicaState& state, const Timer& timer) const override {
    return exercise(config, state, GuardedRules::restart(config, state, timer));
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const override {
    const std::optional<Flaw> flaw = GuardedRules::validate(config, content);
    if (!flaw) outlook(content);
    return flaw;
  }

 private:
  Effects exercise(const Config& config, const ReplicaState& state, Effects effects) const {
    Hasher hasher;
    hash(state, hasher);
    equal(state, state);
    sketch(state);
    for (const Effect& effect : effects) {
      if (const auto* proposal = sent<Proposal>(effect))
        validate(config, proposal->block.content());
    }
    return effects;
  }
};

}  // namespace

RulesDied::RulesDied(std::string_view deed)
    : ProtocolError(fmt::format("{}{}", owner_of_rules, deed)) {}

std::string_view RulesDied::deed() const { return what() + owner_of_rules.size(); }

std::shared_ptr<const Protocol> guard_rules(std::shared_ptr<const Protocol> rules) {
  return std::make_shared<const GuardedRules>(std::move(rules));
}

std::shared_ptr<const Protocol> make_guarded_rules(const ProtocolDefinition& definition,
                                                   std::span<const std::string> mutations) {
  return guard_rules(blaming("make", [&] { return definition.make(mutations); }));
}

Model with_every_function_called(Model model) {
  model.protocol = std::make_shared<const ExercisedRules>(std::move(model.protocol));
  return model;
}

}  // namespace beegees
