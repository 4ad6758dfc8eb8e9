#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/cli/command.hpp"
#include "checker/cli/protocols.hpp"
#include "checker/nodes/properties.hpp"
#include "checker/report/terminal.hpp"
#include "traces/json/document.hpp"

namespace beegees::cli {
namespace {

struct CatalogEntry {
  std::string name;
  std::string summary;
  /// A protocol's claims, or the protocols that have a mutation.
  std::vector<std::string> related{};
  std::vector<std::string> commands{};  ///< Those that take a protocol.
};

struct CatalogSection {
  std::string_view key;
  std::string_view related_key;
  std::vector<CatalogEntry> entries{};
};

std::vector<CatalogSection> catalog_sections() {
  CatalogSection protocols{"protocols", "claims"};
  CatalogSection properties{"properties", ""};
  CatalogSection mutations{"mutations", "protocols"};
  CatalogSection node_properties{"node_properties", ""};
  const auto add_protocol = [&](const auto& protocol, std::vector<std::string> commands) {
    commands.insert(commands.end(), {"fuzz", "replay", "export", "simulate", "compare"});
    protocols.entries.push_back({protocol.name, protocol.summary, protocol.claims, commands});
    for (const auto& mutation : protocol.mutations) {
      auto& entries = mutations.entries;
      auto entry = std::ranges::find_if(entries, [&](const CatalogEntry& known) {
        return known.name == mutation.name && known.summary == mutation.summary;
      });
      if (entry == entries.end()) entry = entries.insert(entry, {mutation.name, mutation.summary});
      entry->related.push_back(protocol.name);
    }
  };
  for (const auto& [name, chained, node] : all_protocols()) {
    if (chained != nullptr) add_protocol(*chained, {"check", "prove"});
    if (node != nullptr) add_protocol(*node, {});
  }
  for (const nodes::PropertyEntry& property : nodes::all_properties()) {
    if (&entry_of(nodes::property_named(property.name)) != &property) continue;
    node_properties.entries.push_back({std::string(property.name), std::string(property.summary)});
  }
  for (const Property* property : registered_properties()) {
    properties.entries.push_back({std::string(property->name), std::string(property->summary)});
  }
  std::ranges::stable_sort(mutations.entries, {}, &CatalogEntry::related);
  return {protocols, properties, node_properties, mutations};
}

std::string catalog_as_text(const std::vector<CatalogSection>& sections) {
  std::size_t width = 0;
  for (const CatalogSection& section : sections) {
    for (const CatalogEntry& entry : section.entries) width = std::max(width, entry.name.size());
  }
  std::string text;
  std::string last_title;
  for (const CatalogSection& section : sections) {
    for (const CatalogEntry& entry : section.entries) {
      std::string title(section.key);
      title.front() = static_cast<char>(std::toupper(title.front()));
      if (section.key == "node_properties") title = "Properties of nodes";
      if (!entry.commands.empty()) title += fmt::format(" for {}", fmt::join(entry.commands, ", "));
      if (section.key == "mutations")
        title += fmt::format(" of {}", fmt::join(entry.related, ", "));
      if (title != last_title) text += fmt::format("{}{}:\n", text.empty() ? "" : "\n", title);
      last_title = title;
      text += fmt::format("  {:<{}}  {}\n", entry.name, width, entry.summary);
    }
  }
  return text;
}

std::string catalog_as_json(const std::vector<CatalogSection>& sections) {
  std::vector<std::string> members;
  for (const CatalogSection& section : sections) {
    std::vector<std::string> lines;
    for (CatalogEntry entry : section.entries) {
      std::string line = fmt::format(R"(    {{"name": {}, "summary": {})", json::quote(entry.name),
                                     json::quote(entry.summary));
      for (std::string& name : entry.related) name = json::quote(name);
      if (!section.related_key.empty()) {
        line += fmt::format(R"(, "{}": [{}])", section.related_key, fmt::join(entry.related, ", "));
      }
      if (!entry.commands.empty())
        line += fmt::format(R"(, "commands": ["{}"])", fmt::join(entry.commands, R"(", ")"));
      lines.push_back(line + "}");
    }
    members.push_back(fmt::format("  \"{}\": [\n{}\n  ]", section.key, fmt::join(lines, ",\n")));
  }
  return fmt::format("{{\n{}\n}}\n", fmt::join(members, ",\n"));
}

struct ListCommand : Command {
  static constexpr auto name = "list";
  static constexpr auto summary = "Show the protocols, properties and mutations, a line each";
  static constexpr auto examples = "  beegees list\n  beegees list --json\n";

  bool as_json = false;

  void declare(Flags& flags) override { flags.toggle("--json", "Print JSON", as_json); }

  ExitCode run(const Invocation& /*invocation*/) override {
    const std::vector<CatalogSection> sections = catalog_sections();
    print(as_json ? catalog_as_json(sections) : catalog_as_text(sections));
    return ExitCode::success;
  }
};

BEEGEES_COMMAND(ListCommand);

}  // namespace
}  // namespace beegees::cli
