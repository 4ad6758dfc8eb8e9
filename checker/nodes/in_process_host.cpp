// A node in C++. Its messages stay values, and are text only in a trace.

#include <fmt/format.h>

#include "checker/nodes/catalog.hpp"
#include "checker/support/guard.hpp"
#include "traces/input_error.hpp"
#include "traces/nodes/wire.hpp"

namespace beegees::nodes {
namespace {

class InProcessHost final : public Host {
 public:
  explicit InProcessHost(const Variant& variant) : hello_(variant.hello()) {
    try {
      instances_ = guarded([&] { return variant.node().make(variant.mutations()); });
    } catch (...) {
      throw InputError(fmt::format("a mutation of {} {}", hello_.name, manner_of_death()));
    }
  }

  const Hello& hello() const override { return hello_; }

  void begin(const Cluster& cluster) override {
    replicas_ = static_cast<ReplicaId>(cluster.replicas());
    instances_->reset(cluster.committee(), 2 * cluster.replicas());
  }

  Effects step(InstanceId instance, const Event& event) override {
    Effects effects;
    try {
      effects = guarded([&] { return instances_->step(instance, instance % replicas_, event); });
    } catch (...) {
      return {Fail{"step " + manner_of_death()}};
    }
    if (effects.size() > max_effects ||
        std::ranges::any_of(effects, [this](const Effect& one) { return is_out_of_range(one); }))
      require_to_fit_in_trace(effects);
    return effects;
  }

  // In another order, so that state which instances share shows.
  void require_determinism(const Run& run) override {
    begin(run.cluster);
    for (InstanceId id = 2 * replicas_; id-- > 0;) {
      for (const Step& played : run.steps) {
        if (played.instance != id) continue;
        require_to_fit_in_trace(played.effects);
        if (step(id, played.event) == played.effects) continue;
        throw InputError(fmt::format(
            "the step of {} is not pure: the same events to replica {} had other effects when they "
            "were repeated. Does it use a static variable, an address, a clock or randomness?",
            hello_.name, id % replicas_));
      }
    }
  }

  void set_impatient(bool is_impatient) override {
    impatience_.reset();
    if (is_impatient) impatience_.emplace();
  }

 private:
  /// What the world must never see. The rest can wait until a run is repeated.
  bool is_out_of_range(const Effect& effect) const {
    if (const auto* send = std::get_if<Send>(&effect))
      return send->to && !send->to->all_below(replicas_);
    if (const auto* timer = std::get_if<SetTimer>(&effect))
      return timer->after < 0 || timer->after > longest_timer;
    const auto* commit = std::get_if<Commit>(&effect);
    return commit != nullptr && commit->height == 0;
  }

  /// A trace holds effects as the wire does, so they have its limits.
  void require_to_fit_in_trace(const Effects& effects) const try {
    std::vector<Value> list;
    std::ranges::transform(effects, std::back_inserter(list),
                           [](const Effect& effect) { return value_of(effect); });
    const Value reply = Value::of_object({"effects"}, {Value::of_list(std::move(list))});
    if (read_effects(parse_value(json_of(reply)), replicas_) != effects)
      throw InputError(
          "a trace cannot hold a view 0, an endless timer, or a string that is not UTF-8");
  } catch (const InputError& error) {
    throw InputError(fmt::format("the effects of {} are wrong: {}", hello_.name, error.what()));
  }

  const Hello hello_;
  std::unique_ptr<detail::Instances> instances_;
  ReplicaId replicas_ = 0;
  std::optional<Impatience> impatience_;
};

}  // namespace

std::unique_ptr<Host> host_for(const Variant& variant) {
  return std::make_unique<InProcessHost>(variant);
}

}  // namespace beegees::nodes
