#include "traces/formats/common.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "traces/io/names.hpp"
#include "traces/io/text.hpp"
#include "traces/limits.hpp"

namespace beegees::formats {
namespace {

std::vector<std::string> read_texts(const json::Value& root, std::string_view key) {
  std::vector<std::string> texts;
  for (const json::Value& item : items_under(root, key)) texts.emplace_back(trimmed(item.text()));
  return texts;
}

}  // namespace

void require_format(const json::Value& root, std::string_view format, unsigned latest) {
  read_choice(root.at("format"), "format", {format});
  const json::Value version = root.at("version");
  if (version.number(1) > latest) {
    version.fail(fmt::format("version {} needs a newer beegees; this one reads up to version {}",
                             version.number(), latest));
  }
}

Heading read_heading(const json::Value& root) {
  Heading heading{.protocol = "beegees",
                  .mutations = read_texts(root, "mutations"),
                  .violates = read_texts(root, "violates")};
  if (const auto description = root.find("description")) heading.description = description->text();
  if (const auto protocol = root.find("protocol")) heading.protocol = trimmed(protocol->text());
  if (const auto release = root.find("release")) {
    heading.release = trimmed(release->text());
  } else if (const std::uint64_t version = root.at("version").number(); version < 3) {
    heading.release = version == 1 ? "0.1.0" : "0.2.0";  // The earliest that can have written it.
  }
  return heading;
}

Setup read_setup(const json::Value& root) {
  Setup setup;
  if (const auto replicas = root.find("replicas")) {
    setup.config.replicas = replicas->number(min_replicas, max_replicas);
  }
  if (const auto list = root.find("byzantine")) setup.byzantine = read_replica_set(*list, setup);
  if (const auto list = root.find("crashed")) {
    setup.crashed = read_replica_set(*list, setup);
    if (const ReplicaSet both = setup.byzantine & setup.crashed; !both.empty()) {
      list->fail(fmt::format("replica {} is Byzantine already", *both.begin()));
    }
  }
  if (setup.honest().empty()) root.fail("no replica is honest");
  const auto gst = root.find("gst");
  if (gst && !(gst->is_text() && same_name(gst->text(), "never"))) setup.gst = read_view(*gst);
  return setup;
}

json::Object write_opening(std::string_view format, const Heading& heading, const Setup& setup,
                           unsigned version) {
  json::Object root;
  root.add("format", format)
      .add("version", version)
      .add("release", heading.release.empty() ? BEEGEES_VERSION : heading.release)
      .add_unless_empty("description", heading.description)
      .add("protocol", heading.protocol)
      .add_unless_empty("mutations", heading.mutations)
      .add_unless_empty("violates", heading.violates)
      .add("replicas", setup.config.replicas)
      .add("byzantine", setup.byzantine)
      .add_unless_empty("crashed", setup.crashed)
      .add("gst", setup.gst);
  return root;
}

std::vector<json::Value> items_under(const json::Value& object, std::string_view key) {
  const auto list = object.find(key);
  return list ? list->items() : std::vector<json::Value>{};
}

View read_view(const json::Value& value, View least) {
  // A New-view is for the view after the last.
  return static_cast<View>(value.number(least, max_file_views + 1));
}

ReplicaId read_replica(const json::Value& value, const Setup& setup) {
  const std::uint64_t id = value.number();
  if (id >= setup.config.replicas) {
    value.fail(
        fmt::format("there is no replica {}; ids run from 0 to {}", id, setup.config.replicas - 1));
  }
  return static_cast<ReplicaId>(id);
}

std::vector<ReplicaId> read_replicas(const json::Value& list, const Setup& setup) {
  std::vector<ReplicaId> ids;
  ReplicaSet seen;
  for (const json::Value& item : list.items()) {
    const ReplicaId id = ids.emplace_back(read_replica(item, setup));
    if (seen.contains(id)) item.fail(fmt::format("replica {} is listed twice", id));
    seen.insert(id);
  }
  return ids;
}

ReplicaSet read_replica_set(const json::Value& list, const Setup& setup) {
  ReplicaSet set;
  for (const ReplicaId id : read_replicas(list, setup)) set.insert(id);
  return set;
}

std::string_view read_choice(const json::Value& value, std::string_view kind,
                             std::initializer_list<std::string_view> names) {
  const auto* found =
      std::ranges::find_if(names, [&](auto name) { return same_name(name, value.text()); });
  if (found == names.end()) value.fail(unknown_name(kind, value.text(), names));
  return *found;
}

std::string BlockNames::define(const json::Value& value) {
  std::string name(trimmed(value.text()));
  if (name.empty()) value.fail("a block needs a name");
  if (name.size() > max_name_bytes) {
    value.fail(fmt::format("the name is longer than the limit of {} bytes", max_name_bytes));
  }
  if (same_name(name, "genesis") || !places_.try_emplace(name, names_.size()).second) {
    value.fail(fmt::format("the name {} is taken", in_quotes(name)));
  }
  names_.push_back(name);
  return name;
}

std::size_t BlockNames::find(const json::Value& value) const {
  const std::string name(trimmed(value.text()));
  if (const auto found = places_.find(name); found != places_.end()) return found->second;
  if (same_name(name, "genesis")) return 0;
  // The latest blocks are the likeliest to be meant.
  const std::vector<std::string_view> known(names_.rbegin(), names_.rend());
  value.fail(unknown_name("block", name, known));
}

}  // namespace beegees::formats
