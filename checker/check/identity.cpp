#include "checker/check/identity.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/check/behaviour.hpp"
#include "checker/model/catalog.hpp"

namespace beegees {
namespace {

// It rises only if stored results were wrong. Any other change to an engine has to leave the keys
// and choices of a released checkpoint alone, and the tests resume some to see that it does.
constexpr unsigned engine_revision = 1;

constexpr std::size_t full_sample = 4096;

/// The first release named all its code "revision 1". This is what that code did, by protocol,
/// mutation and property. It is a record of the past, so no edit ever changes it.
bool was_released(const std::string& name, const Digest& behaviour) {
  static const std::set<std::pair<std::string, std::uint64_t>> released{
#include "checker/check/first_release.inc"
  // Rules that have since come to refuse input that the searches of that release never made.
#include "checker/check/tightened_rules.inc"
  };
  return released.contains({name, behaviour.high});
}

bool is_as_released(const std::string& name, const Protocol& protocol, const Promises& promises) {
  Digest behaviour = behaviour_of(protocol, promises, min_replicas, full_sample);
  for (const std::size_t replicas : {5U, 6U, 7U, 8U, 9U, 10U, 13U, 16U, 32U}) {
    behaviour += behaviour_of(protocol, promises, replicas, full_sample / replicas / 4);
  }
  return was_released(name, behaviour);
}

// Each property of that release declared its level, and that went into its digest.
bool is_as_released(Property property, Observes level) {
  property.observes = level;
  Digest behaviour = behaviour_of(property, {}, min_replicas, full_sample);
  behaviour += behaviour_of(property, {.reported = Traits::Reported::highest_qc, .phases = 3}, 7,
                            full_sample / 4);
  return was_released(std::string(property.name), behaviour);
}

std::vector<std::string_view> withdrawn_besides_promises(const Assumptions& assumptions) {
  std::vector<std::string_view> names;
  for (const AssumptionInfo& info : all_assumptions()) {
    if (info.kind != AssumptionInfo::Kind::promise && !assumptions.hold(info.id))
      names.push_back(info.name);
  }
  return names;
}

template <class Values>
std::string joined(const Values& values) {
  return values.empty() ? "none" : fmt::format("{}", fmt::join(values, ","));
}

std::string as_flag(const GstPolicy& gst) {
  if (gst.kind == GstPolicy::Kind::fixed) return std::to_string(gst.view);
  return gst.kind == GstPolicy::Kind::any ? "any" : "never";
}

}  // namespace

std::optional<Observes> released_level_of(const Property* property) {
  for (const Observes level : {Observes::outcomes, Observes::certificates, Observes::history}) {
    if (is_as_released(*property, level)) return level;
  }
  return std::nullopt;
}

std::vector<search::Setting> question_of(const Model& model, const Bounds& bounds,
                                         const CheckOptions& options) {
  std::vector<std::string_view> properties(model.properties.size());
  std::ranges::transform(model.properties, properties.begin(), &Property::name);
  std::vector<std::string_view> disabled;
  for (const ReductionInfo& reduction : all_reductions) {
    // Those are part of the code's name, since a checkpoint can turn them off.
    if (reduction.noted != ReductionInfo::Noted::never) continue;
    if (!(options.reductions.*reduction.flag)) disabled.push_back(reduction.name);
  }
  std::vector<search::Setting> question{
      {"--protocol", model.protocol_name},
      {"--mutate", joined(model.mutations)},
      {"--property", joined(properties)},
      {"--replicas", std::to_string(bounds.replicas)},
      {"--byzantine", std::to_string(bounds.byzantine)},
      {"--crashed", std::to_string(bounds.crashed)},
      {"--leaders", bounds.leaders.as_flag()},
      {"--gst", as_flag(bounds.gst)},
      {"--equivocations", std::to_string(bounds.equivocations)},
      {"--engine", options.engine == Engine::views ? "views" : "messages"},
      {"--disable-reduction", joined(disabled)},
      {"--graph", options.graph != nullptr ? "on" : "off"}};
  // The first release did not ask this.
  if (bounds.restarts > 0) question.push_back({"--restarts", std::to_string(bounds.restarts)});
  return question;
}

std::string name_of_code(const Model& model, const Bounds& bounds, const Assumptions& assumptions) {
  const std::size_t replicas = bounds.replicas;
  const std::size_t runs = full_sample * min_replicas / replicas;
  Hasher hasher;
  hasher.add(behaviour_of(*model.protocol, assumptions.promises, replicas, runs));
  if (bounds.restarts > 0) hasher.add(behaviour_across_restarts(*model.protocol, replicas, runs));
  if (assumptions.has_open_views) hasher.add(assumptions.synchronizes_own_views);
  for (const std::string_view withdrawn : withdrawn_besides_promises(assumptions)) {
    for (const char letter : withdrawn) hasher.add(letter);
    hasher.add(assumptions.heeded_flaws);
  }
  for (const Property* property : model.properties) {
    hasher.add(behaviour_of(*property, model.protocol->traits(), replicas, runs));
  }
  const Digest digest = hasher
                            .add(assumptions.reads, assumptions.only_rank_and_forks,
                                 assumptions.holds_all_it_heard, model.keeps_history_for)
                            .finish();
  return fmt::format("engine {}, rules {:016x}{:016x}", engine_revision, digest.high, digest.low);
}

bool names_unchanged_release(std::string_view name, const Model& model, Assumptions assumptions) {
  // The first release widened its search for this one, and wrongly for no other but a promise.
  assumptions.refuted.reset(static_cast<std::size_t>(Assumption::one_proposal_per_view));
  if (name != fmt::format("revision {}", engine_revision) ||
      !withdrawn_besides_promises(assumptions).empty() || assumptions.has_open_views ||
      !std::ranges::all_of(model.properties,
                           [](const auto* one) { return released_level_of(one).has_value(); })) {
    return false;
  }
  const std::string& protocol = model.protocol_name;
  if (model.mutations.empty())
    return is_as_released(protocol, *model.protocol, assumptions.promises);
  // It took the promises of several mutations to be those that each of them keeps.
  decltype(assumptions.refuted) refuted_by_one;
  for (const std::string& mutation : model.mutations) {
    const Model mutant = make_model(protocol, {&mutation, 1});
    const Assumptions alone = audit(mutant, min_replicas).assumptions;
    if (!is_as_released(fmt::format("{} {}", protocol, mutation), *mutant.protocol, alone.promises))
      return false;
    refuted_by_one |= alone.refuted;
  }
  refuted_by_one.reset(static_cast<std::size_t>(Assumption::one_proposal_per_view));
  return assumptions.refuted == refuted_by_one;
}

}  // namespace beegees
