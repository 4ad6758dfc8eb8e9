#pragma once

#include <map>

#include "checker/check/check.hpp"
#include "checker/model/catalog.hpp"

namespace beegees {

inline constexpr std::size_t brief_audit_trials = 400;

/// The first trials of the audit that `check` makes. What it misses, an engine takes for granted,
/// which can only make that engine miss runs and fail its tests.
inline Audit brief_audit(const Model& model, const Bounds& bounds = {}) {
  return audit(model, bounds.replicas, {}, brief_audit_trials, bounds.restarts > 0);
}

/// The brief audit of a model from the catalog. It is made once.
inline const Audit& audit_of(const Model& model, const Bounds& bounds = {}) {
  using Key = std::tuple<std::string, std::vector<std::string>, std::size_t, std::size_t, bool>;
  static std::map<Key, Audit> known;
  const auto [entry, is_new] =
      known.try_emplace({model.protocol_name, model.mutations, bounds.replicas,
                         model.protocol->traits().quorum_shortfall, bounds.restarts > 0});
  if (is_new) entry->second = brief_audit(model, bounds);
  return entry->second;
}

/// `check` of a model from the catalog, with that audit.
inline CheckResult check_with_shared_audit(const Model& model, const Bounds& bounds,
                                           CheckOptions options = {}) {
  options.audit = &audit_of(model, bounds);
  return check(model, bounds, options);
}

/// Brief audits of the model's properties, each made once. They go by the default protocol and
/// bounds.
inline std::vector<PropertyAudit> property_audits_of(const Model& model) {
  static std::map<const Property*, PropertyAudit> known;
  std::vector<const Property*> missing = model.properties;
  std::erase_if(missing, [](const Property* property) { return known.contains(property); });
  if (!missing.empty()) {
    const auto found = audit_properties(make_model("beegees").with(missing), {}, {.runs = 128});
    for (std::size_t i = 0; i < missing.size(); ++i) known[missing[i]] = found[i];
  }
  std::vector<PropertyAudit> audits;
  audits.reserve(model.properties.size());
  for (const Property* property : model.properties) audits.push_back(known[property]);
  return audits;
}

/// As `CheckOptions` takes them.
inline std::shared_future<std::vector<PropertyAudit>> at_hand(std::vector<PropertyAudit> audits) {
  std::promise<std::vector<PropertyAudit>> promise;
  promise.set_value(std::move(audits));
  return promise.get_future();
}

/// What both audits let an engine assume.
inline Assumptions assumptions_of(const Model& model, const Bounds& bounds = {}) {
  Assumptions assumptions = audit_of(model, bounds).assumptions;
  assumptions.reads = {};
  for (const PropertyAudit& audit : property_audits_of(model)) assumptions.reads.add(audit.reads);
  return assumptions;
}

/// `check` without the random runs, which would make up for what an engine misses.
inline CheckResult search_alone(const Model& model, const Bounds& bounds,
                                CheckOptions options = {}) {
  if (!options.property_audits.valid())
    options.property_audits = at_hand(property_audits_of(model));
  options.plays_random_runs = false;
  return check_with_shared_audit(model, bounds, options);
}

}  // namespace beegees
