#pragma once

// The properties of nodes that a program has.

#include "properties/nodes/property.hpp"
#include "properties/result.hpp"
#include "traces/nodes/run.hpp"

namespace beegees::nodes {

/// An index into `all_properties`. Those that are built in come first, and have names here.
enum class Property : std::uint16_t { safety, progress, sequentiality, no_crash };

using detail::PropertyEntry;

std::span<const PropertyEntry> all_properties();

inline const PropertyEntry& entry_of(Property property) {
  return all_properties()[static_cast<std::size_t>(property)];
}
inline bool is_built_in(Property property) { return property <= Property::no_crash; }

/// The program's own comes before a built-in one of its name. Throws `InputError` if there is none.
Property property_named(std::string_view name);

/// Those that are `named`, or by default `safety`, `progress` and what the node claims. They are in
/// the order of `all_properties`.
std::vector<Property> properties_for(const Hello& hello, std::span<const std::string> named);

/// A property's score in one run and, for a violation, where that is.
struct Ruling : Score {
  std::size_t step = 0;
  std::vector<std::string> blocks{};
};

}  // namespace beegees::nodes
