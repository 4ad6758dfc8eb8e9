#pragma once

#include <map>

#include "checker/check/check.hpp"

namespace beegees {

/// The audit of a model from the catalog. It is made once.
inline const Audit& audit_of(const Model& model, std::size_t replicas = min_replicas) {
  static std::map<std::tuple<std::string, std::vector<std::string>, std::size_t>, Audit> known;
  const auto [entry, is_new] = known.try_emplace({model.protocol_name, model.mutations, replicas});
  if (is_new) entry->second = audit(model, replicas);
  return entry->second;
}

/// `check` without the random runs, which would make up for what an engine misses.
inline CheckResult search_alone(const Model& model, const Bounds& bounds,
                                CheckOptions options = {}) {
  options.audit = &audit_of(model, bounds.replicas);
  options.plays_random_runs = false;
  return check(model, bounds, options);
}

}  // namespace beegees
