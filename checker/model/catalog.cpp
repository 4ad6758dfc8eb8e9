#include "checker/model/catalog.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/model/extension.hpp"
#include "checker/model/guarded_rules.hpp"
#include "checker/model/proposal_filter.hpp"
#include "core/beegees/variants.hpp"
#include "core/qc_chain/replica.hpp"
#include "properties/registry.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"

namespace beegees {
namespace {

auto& protocols() {
  static auto only = [] {
    detail::Registry<ProtocolDefinition, &ProtocolDefinition::name> registry;
    for (const auto define : {bg::repaired_protocol, bg::paper_protocol,
                              qc_chain::hotstuff_protocol, qc_chain::jolteon_protocol,
                              qc_chain::fast_hotstuff_protocol, qc_chain::casper_ffg_protocol}) {
      registry.add_built_in(define());
    }
    return registry;
  }();
  return only;
}

template <class Entries, class NameOf>
const auto& look_up(const Entries& entries, NameOf name_of, std::string_view name,
                    std::string_view kind) {
  std::vector<std::string_view> names;
  names.reserve(entries.size());
  for (const auto& entry : entries) names.emplace_back(std::invoke(name_of, entry));
  const std::size_t index = find_name(kind, name, names);
  if (std::ranges::count(names, names[index]) > 1) {
    throw InputError(fmt::format("more than one {} is named '{}'", kind, names[index]));
  }
  return entries[index];
}

struct KeepsInStep {
  static constexpr auto name = "synchrony";
  static constexpr auto summary = "After GST, the replicas get in step and stay so";
};

struct Survives {
  static constexpr auto name = no_crash_name;
  static constexpr auto summary = "No replica dies or hangs on input that a legal run can give it";
  static constexpr auto observes = Observes::outcomes;

  static void on(const ViewEnded& /*fact*/, Judge& judge) { judge.expect(true, ""); }
};

const Property* find_property(std::string_view name) {
  const auto& registered = registered_properties();
  const auto is_meant = [&](std::string_view other) { return same_name(name, other); };
  for (const Property* unlisted : {&synchrony_property(), &no_crash_property()}) {
    if (is_meant(unlisted->name) && std::ranges::none_of(registered, is_meant, &Property::name))
      return unlisted;
  }
  return look_up(registered, &Property::name, name, "property");
}

template <class T>
void append_once(std::vector<T>& list, const T& value) {
  if (std::ranges::find(list, value) == list.end()) list.push_back(value);
}

}  // namespace

const Property& synchrony_property() { return property_of<KeepsInStep>; }
const Property& no_crash_property() { return property_of<Survives>; }

const std::vector<ProtocolDefinition>& registered_protocols() { return protocols().entries(); }

bool is_built_in(std::string_view protocol) { return protocols().is_built_in(protocol); }

bool detail::add_protocol(ProtocolDefinition (*define)()) noexcept {
  protocols().add_own(define());
  return true;
}

Model make_model(std::string_view protocol, std::span<const std::string> mutations,
                 std::span<const std::string> properties) {
  const auto& definition =
      look_up(registered_protocols(), &ProtocolDefinition::name, protocol, "protocol");
  Model model{definition.name, {}, {}, {}};
  for (const std::string& name : mutations) {
    append_once(model.mutations, look_up(definition.mutations, &MutationInfo::name, name,
                                         definition.name + " mutation")
                                     .name);
  }
  model.protocol = make_guarded_rules(definition, model.mutations);
  for (const std::string& name : properties.empty() ? std::span(definition.claims) : properties) {
    append_once(model.properties, with_proposals_it_handles(find_property(name), model));
  }
  if (model.properties.size() > max_properties) {
    throw InputError(fmt::format("at most {} properties can be checked at once", max_properties));
  }
  return model;
}

}  // namespace beegees
