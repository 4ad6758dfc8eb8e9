#include "checker/catalog.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/beegees/variants.hpp"
#include "core/casper_ffg/casper_ffg.hpp"
#include "core/fast_hotstuff/fast_hotstuff.hpp"
#include "core/hotstuff/hotstuff.hpp"
#include "core/jolteon/jolteon.hpp"
#include "traces/input_error.hpp"

namespace beegees {
namespace {

std::vector<ProtocolDefinition>& protocols() {
  static std::vector<ProtocolDefinition> definitions{
      bg::repaired_protocol(), bg::paper_protocol(),     hotstuff_protocol(),
      jolteon_protocol(),      fast_hotstuff_protocol(), casper_ffg_protocol()};
  return definitions;
}

template <class Entries, class NameOf>
const auto& look_up(const Entries& entries, NameOf name_of, std::string_view name,
                    std::string_view kind) {
  const auto count = std::ranges::count(entries, name, name_of);
  if (count == 0) throw InputError(fmt::format("unknown {} '{}'; see 'beegees list'", kind, name));
  if (count > 1) throw InputError(fmt::format("more than one {} is named '{}'", kind, name));
  return *std::ranges::find(entries, name, name_of);
}

template <class T>
void append_once(std::vector<T>& list, const T& value) {
  if (std::ranges::find(list, value) == list.end()) list.push_back(value);
}

}  // namespace

const std::vector<ProtocolDefinition>& registered_protocols() { return protocols(); }

void register_protocol(ProtocolDefinition definition) {
  protocols().push_back(std::move(definition));
}

Model make_model(std::string_view protocol, std::span<const std::string> mutations,
                 std::span<const std::string> properties) {
  const auto& definition = look_up(protocols(), &ProtocolDefinition::name, protocol, "protocol");
  Model model{definition.name, {}, {}, {}};
  for (const std::string& name : mutations) {
    append_once(model.mutations, look_up(definition.mutations, &MutationInfo::name, name,
                                         definition.name + " mutation")
                                     .name);
  }
  model.protocol = definition.make(model.mutations);
  for (const std::string& name : properties.empty() ? std::span(definition.claims) : properties) {
    append_once(model.properties,
                look_up(registered_properties(), &Property::name, name, "property"));
  }
  if (model.properties.size() > max_properties) {
    throw InputError(fmt::format("at most {} properties can be checked at once", max_properties));
  }
  return model;
}

}  // namespace beegees
