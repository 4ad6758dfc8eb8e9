#include "properties/registry.hpp"

#include <gtest/gtest.h>

#include "checker/model/catalog.hpp"
#include "checker/model/extension.hpp"
#include "checker/prove/prove.hpp"
#include "traces/input_error.hpp"

namespace beegees::registry_test {
namespace {

struct Entry {
  std::string name;
  bool is_own;

  bool operator==(const Entry&) const = default;
};

TEST(Registry, AProgramsOwnEntryKeepsItsNameInEitherOrderAndAnySpelling) {
  detail::Registry<Entry, &Entry::name> registry;
  registry.add_built_in({"later", false});
  registry.add_built_in({"no-rival", false});
  registry.add_own({"Later", true});
  registry.add_own({"ear_lier", true});
  registry.add_built_in({"ear-lier", false});
  const std::vector<Entry> expected{{"no-rival", false}, {"Later", true}, {"ear_lier", true}};
  EXPECT_EQ(registry.entries(), expected);
  EXPECT_TRUE(registry.is_built_in("no-rival"));
  for (const char* name : {"later", "ear-lier", "unknown"})
    EXPECT_FALSE(registry.is_built_in(name));
}

/// The registries last as long as the program, so this changes them in another process.
void expect_in_child(bool (*is_right)()) {
  EXPECT_EXIT(std::_Exit(is_right() ? 0 : 1), testing::ExitedWithCode(0), "");
}

bool is_refused(std::string_view protocol, const std::vector<std::string>& properties) try {
  make_model(protocol, {}, properties);
  return false;
} catch (const InputError& error) {
  return std::string_view(error.what()).starts_with("more than one");
}

TEST(Registry, EveryBuiltInPropertyGivesWayToOneOfTheProgramsButNotToTwo) {
  expect_in_child([] {
    std::vector<Property> own;
    for (const Property* built_in : registered_properties()) own.push_back(*built_in);
    for (const Property& property : own) detail::register_property(property);
    const bool are_replaced = std::ranges::equal(
        registered_properties(), own, [](auto* known, auto& mine) { return known == &mine; });
    detail::register_property(own[0]);
    return are_replaced && is_refused("beegees", {std::string(own[0].name)});
  });
}

ProtocolDefinition own_jolteon() {
  ProtocolDefinition definition = registered_protocols().front();
  definition.name = "jolteon";
  definition.contract.clear();
  return definition;
}

TEST(Registry, AProgramsOwnProtocolDoesNotInheritTheContractOfItsNamesake) {
  EXPECT_TRUE(is_built_in("jolteon"));
  EXPECT_EQ(proving::own_contract_of(make_model("jolteon")), "jolteon-live");
  expect_in_child([] {
    detail::add_protocol(own_jolteon);
    const bool is_own = !is_built_in("jolteon") && !proving::own_contract_of(make_model("jolteon"));
    detail::add_protocol(own_jolteon);
    return is_own && is_refused("jolteon", {});
  });
}

}  // namespace
}  // namespace beegees::registry_test
