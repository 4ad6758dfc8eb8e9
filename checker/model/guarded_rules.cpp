#include "checker/model/guarded_rules.hpp"

#include <cxxabi.h>

#include <boost/core/demangle.hpp>

#include <fmt/format.h>

#include "checker/support/guard.hpp"
#include "properties/run.hpp"

namespace beegees {
namespace {

constexpr std::string_view owner_of_rules = "the protocol's ";

/// Call it while handling an exception.
std::string manner_of_death() try { throw; } catch (const std::bad_array_new_length&) {
  return "asks for an array of an impossible length";
} catch (const std::bad_alloc&) {
  throw;  // The machine is to blame, since no call gets to ask for much.
} catch (const detail::ProtocolError&) {
  throw;
} catch (const Death& death) {
  return death.what();
} catch (const std::exception& error) {
  return fmt::format("throws: {}", error.what());
} catch (...) {
  const std::type_info* type = abi::__cxa_current_exception_type();
  return "throws a value of type " + boost::core::demangle(type->name());
}

[[noreturn, gnu::noinline]] void blame_rules(const char* function) {
  throw RulesDied(fmt::format("{} {}", function, manner_of_death()));
}

template <class Call>
auto blaming(const char* function, const Call& call) try {
  return guarded(call);
} catch (...) {
  blame_rules(function);
}

class GuardedRules : public Protocol {
 public:
  explicit GuardedRules(std::shared_ptr<const Protocol> rules)
      : Protocol(rules->traits()), rules_(std::move(rules)) {}

  ReplicaState initial(ReplicaId id) const override {
    return blaming("initial", [&] { return rules_->initial(id); });
  }
  Effects advance(const Config& config, ReplicaState& state, const Event& event) const override {
    return blaming("step", [&] { return rules_->advance(config, state, event); });
  }
  Effects restart(const Config& config, ReplicaState& state, const Timer& timer) const override {
    return blaming("restart", [&] { return rules_->restart(config, state, timer); });
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const override {
    return blaming("validate", [&] { return rules_->validate(config, content); });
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
