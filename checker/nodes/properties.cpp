#include "checker/nodes/properties.hpp"

#include <set>

#include <fmt/format.h>

#include "checker/nodes/nodes.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"

namespace beegees::nodes {
namespace {

// Written only while the program starts.
std::vector<PropertyEntry>& property_entries() {
  static std::vector<PropertyEntry> only{
      {"safety", "Honest replicas never commit different blocks at one height"},
      {"progress", "After GST, every honest replica commits a new block in time"},
      {"sequentiality",
       "Once the replicas are back in step, each honest leader's block extends those before it"},
      {no_crash_name, "No honest replica dies or hangs on legal input"}};
  return only;
}

}  // namespace

bool detail::add_property(const PropertyEntry& property) noexcept {
  property_entries().push_back(property);
  return true;
}

std::span<const PropertyEntry> all_properties() { return property_entries(); }

Property property_named(std::string_view name) {
  std::vector<std::string_view> names;
  for (const PropertyEntry& entry : all_properties()) names.push_back(entry.name);
  auto found = static_cast<Property>(find_name("property of nodes", name, names));
  for (std::size_t i = static_cast<std::size_t>(found) + 1; i < names.size(); ++i) {
    if (names[i] != entry_of(found).name) continue;
    // A death is told under that name whatever is judged.
    if (found >= Property::no_crash)
      throw InputError(fmt::format("more than one property of nodes is named '{}'", names[i]));
    found = static_cast<Property>(i);
  }
  return found;
}

std::vector<Property> properties_for(const Hello& hello, std::span<const std::string> named) {
  std::set<Property> properties;
  if (named.empty()) properties = {property_named("safety"), property_named("progress")};
  for (const std::string& name : named.empty() ? std::span(hello.claims) : named)
    properties.insert(property_named(name));
  return {properties.begin(), properties.end()};
}

}  // namespace beegees::nodes
