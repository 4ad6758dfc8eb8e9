#pragma once

#include <string>

#include "core/protocol.hpp"
#include "properties/property.hpp"
#include "properties/result.hpp"

namespace beegees {

inline constexpr std::size_t max_properties = 64;

/// After GST, timers and network give what the model assumes, and the replicas get in step. It sees
/// no facts and is in no catalog: a `World` scores it, and then lets a run break those guarantees.
const Property& synchrony_property();

/// No replica dies or hangs. A death ends a run whatever the properties are, so a model has this
/// one only if the user has named it. It then counts the views that all have lived through.
const Property& no_crash_property();

/// What is under test: a protocol with its mutations, and the properties to judge it by.
struct Model {
  std::string protocol_name;
  std::vector<std::string> mutations;
  std::shared_ptr<const Protocol> protocol;
  std::vector<const Property*> properties;
  /// A bit for each property whose states are told apart by all the facts that it was told.
  std::uint64_t keeps_history_for = 0;

  std::vector<PropertyInfo> property_infos() const {
    std::vector<PropertyInfo> infos;
    infos.reserve(properties.size());
    for (const Property* property : properties) infos.push_back({property->name, property->kind});
    return infos;
  }
  Model with_synchrony() const {
    Model more = *this;
    more.properties.push_back(&synchrony_property());
    return more;
  }

  /// The same protocol, judged by other properties.
  Model with(std::vector<const Property*> others) const {
    return {protocol_name, mutations, protocol, std::move(others)};
  }
};

}  // namespace beegees
